using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using CliWrap;

namespace Orderflow.Cli.Running;

// Adds an observer to the running system. The observer takes its settings from the running containers.
internal sealed partial class ComposeRunner
{
    public override async Task StartLoyaltyAsync()
    {
        await RequireServersAsync();
        await Compose("--profile", "loyalty", "up", "--build", "--wait", "loyalty")
            .ShowAsync("loyalty did not start. See why with: orderflow logs loyalty");
    }

    public override async Task RunConsumerAsync()
    {
        await RequireServersAsync();
        await Compose("--profile", "consumer", "build", "consumer").ShowAsync("the build failed");
        await Compose("--profile", "consumer", "run", "--rm", "consumer").AttachAsync();
    }

    public override async Task<SortedDictionary<string, string>> PrepareObserverAsync(string observer, int port)
    {
        await RequireServersAsync();
        var orders = await EnvironmentOfAsync("orders");
        var broker = await EnvironmentOfAsync("rabbitmq");
        var databasePassword = await CreateDatabaseAsync(observer);
        var brokerPassword = broker.GetValueOrDefault("LOGIN_PASSWORD_ORDERFLOW") ?? broker["RABBITMQ_DEFAULT_PASS"];

        var shared = orders.Where(setting => Scope.IsShared(setting.Key)).ToDictionary();
        SortedDictionary<string, string> settings = new(shared, StringComparer.Ordinal)
        {
            ["ConnectionStrings__Broker"] = BrokerAddress("rabbitmq", 5672, brokerPassword),
            ["ConnectionStrings__Database"] = ConnectionString("postgres", 5432, observer, databasePassword),
        };
        if (orders.TryGetValue("LOCAL_JAEGER", out var jaeger) && !settings.ContainsKey("OTEL_EXPORTER_OTLP_ENDPOINT"))
        {
            settings["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://{jaeger}:4317";
            settings["OTEL_EXPORTER_OTLP_PROTOCOL"] = "grpc";

            // Jaeger accepts only traces.
            settings["OTEL_METRICS_EXPORTER"] = "none";
            settings["OTEL_LOGS_EXPORTER"] = "none";
        }

        return settings;
    }

    // The servers publish no port, so the observer runs in a container on their network.
    public override async Task RunObserverAsync(
        ObserverProject observer, SortedDictionary<string, string> settings, int port)
    {
        if (!File.Exists(Path.Combine(observer.Folder, "Dockerfile")))
        {
            throw new ToolException(
                $"Orderflow runs in Docker, so {observer.Folder} needs a Dockerfile. The template has one");
        }

        var image = $"orderflow-observer-{observer.Name}";
        var postgres = await InspectAsync("postgres");
        var network = postgres["NetworkSettings"]!["Networks"]!.AsObject().First().Key;
        await Docker("build", "--tag", image, observer.Folder).ShowAsync("the build failed");

        // `--env NAME` takes the value from Docker's own environment, so no secret appears on the command line.
        var variables = settings.Keys.SelectMany(name => new[] { "--env", name });
        string[] networking = ["--network", network, "--publish", $"127.0.0.1:{port}:8080"];
        await Docker(["run", "--rm", "--init", .. networking, .. variables, image])
            .WithVariables(settings)
            .ShowAsync($"{observer.Name} has failed");
    }

    /// <summary>Creates an observer's database and login, and returns the login's password.</summary>
    private async Task<string> CreateDatabaseAsync(string observer)
    {
        var postgres = await EnvironmentOfAsync("postgres");
        var superuserPassword = postgres["POSTGRES_PASSWORD"];
        if (superuserPassword == Login)
        {
            // Outside production, a login's password is its name.
            await CreateDatabasesAsync(arguments => PostgresTool("psql", arguments), [observer]);
            return observer;
        }

        // In production, the password is derived from the superuser's. So it cannot be guessed, and need not be stored.
        var hash = HMACSHA256.HashData(Encoding.UTF8.GetBytes(superuserPassword), Encoding.UTF8.GetBytes(observer));
        var password = Convert.ToHexStringLower(hash);
        var variable = $"LOGIN_PASSWORD_{observer.ToUpperInvariant()}";

        Command Psql(string[] arguments) =>
            Compose(["exec", "-T", "--env", variable, "postgres", "psql", "-U", Login, .. arguments])
                .WithVariables([new(variable, password)]);

        await CreateDatabasesAsync(Psql, [observer]);
        return password;
    }

    private async Task<JsonNode> InspectAsync(string part)
    {
        var containers = await ContainersAsync(part);
        var json = await Docker("inspect", containers[0]).ReadAsync($"{part} has gone");
        return JsonNode.Parse(json)![0]!;
    }

    private async Task<Dictionary<string, string>> EnvironmentOfAsync(string part)
    {
        var container = await InspectAsync(part);
        return Variables.Parse(container["Config"]!["Env"]!.AsArray().Select(line => (string)line!));
    }
}
