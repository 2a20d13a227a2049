using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using CliWrap;

namespace Orderflow.Cli.Running;

/// <summary>Runs Orderflow with Docker Compose. Without a <paramref name="project"/>, Compose names it as it would by hand.</summary>
internal sealed class ComposeRunner(Home home, string? project = null) : Runner(home)
{
    public static async Task<bool> IsAvailableAsync() =>
        Programs.Find("docker") is not null && await Docker("info").SucceedsAsync() && await Docker("compose", "version").SucceedsAsync();

    public static Command Docker(params string[] arguments) => Programs.Call("docker", arguments);

    public override Task UpAsync() => Compose("up", "--build", "--remove-orphans", "--wait").ShowAsync("not everything started. See why with: orderflow logs");

    public override Task DownAsync() => RemoveAsync();

    public override Task ResetAsync() => RemoveAsync("--volumes");

    public override Task StopAsync(string part) => Compose("stop", part).ReadAsync($"{part} was not stopped");

    public override Task KillAsync(string part) => Compose("kill", part).ReadAsync($"{part} was not killed");

    // `compose start` would also start whatever the part depends on, undoing another `stop`.
    public override async Task StartAsync(string part)
    {
        var containers = await ContainersAsync(part, "--all") is { Length: > 0 } found ? found : throw NotSetUp(part);
        await Docker(["start", .. containers]).ReadAsync($"{part} did not start");
        var health = Docker(["inspect", "--format", "{{.State.Health.Status}}", .. containers]);
        if (!await Programs.WaitUntilAsync(180, async () => !(await health.ReadAsync($"{part} has gone")).Contains("starting", StringComparison.Ordinal)))
        {
            throw new ToolException($"{part} is not ready. See why with: orderflow logs {part}");
        }
    }

    public override Task LogsAsync(string? part) => Compose(["logs", "--tail", "100", .. part is null ? (string[])[] : [part]]).ShowAsync("Compose gave no logs");

    public override async Task<bool> IsUpAsync(string part) =>
        (await Compose("ps", "--services", "--status", "running").ReadAsync("Compose did not list its services")).Split('\n', StringSplitOptions.TrimEntries).Contains(part);

    public override async Task<int?> GatewayPortAsync() => File.Exists(Home.PathOf("docker-compose.yml")) && await IsUpAsync("gateway")
        ? TcpPorts.Parse((await Compose("port", "gateway", "8080").ReadAsync("the gateway has no port")).Split(':')[^1], "the gateway's port")
        : null;

    public override async Task StartStorageAsync()
    {
        await Compose("build", "databases").ShowAsync("the build failed");
        await Compose("up", "--wait", "postgres", "rabbitmq").ShowAsync("the servers did not start. See why with: orderflow logs");
        await Compose("run", "--rm", "-T", "databases").ReadAsync("the databases could not be created");
    }

    public override Command PostgresTool(string tool, params string[] arguments) => Compose(["exec", "-T", "postgres", tool, "-U", Login, .. arguments]);

    public override Command RabbitMqControl(params string[] arguments) => Compose(["exec", "-T", "-u", "rabbitmq", "rabbitmq", "rabbitmqctl", .. arguments]);

    public override async Task StartLoyaltyAsync()
    {
        await RequireServersAsync();
        await Compose("--profile", "loyalty", "up", "--build", "--wait", "loyalty").ShowAsync("loyalty did not start. See why with: orderflow logs loyalty");
    }

    public override async Task RunConsumerAsync()
    {
        await RequireServersAsync();
        await Compose("--profile", "consumer", "build", "consumer").ShowAsync("the build failed");
        await Compose("--profile", "consumer", "run", "--rm", "consumer").AttachAsync();
    }

    public override async Task<SortedDictionary<string, string>> AdmitAsync(string observer, int port)
    {
        await RequireServersAsync();
        var (orders, broker, superuser) = (await SettingsOfAsync("orders"), await SettingsOfAsync("rabbitmq"), (await SettingsOfAsync("postgres"))["POSTGRES_PASSWORD"]);

        // In production, a password that nobody can guess and nothing has to store.
        var secret = superuser == Login ? null : Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(superuser), Encoding.UTF8.GetBytes(observer)));
        var variable = $"LOGIN_PASSWORD_{observer.ToUpperInvariant()}";
        await CreateDatabasesAsync(
            arguments => secret is null
                ? PostgresTool("psql", arguments)
                : Compose(["exec", "-T", "--env", variable, "postgres", "psql", "-U", Login, .. arguments]).With([new(variable, secret)]),
            [observer]);

        SortedDictionary<string, string> settings = new(orders.Where(setting => Scope.IsShared(setting.Key)).ToDictionary(), StringComparer.Ordinal)
        {
            ["ConnectionStrings__Broker"] = BrokerAddress("rabbitmq", 5672, broker.GetValueOrDefault("LOGIN_PASSWORD_ORDERFLOW") ?? broker["RABBITMQ_DEFAULT_PASS"]),
            ["ConnectionStrings__Database"] = ConnectionString("postgres", 5432, observer, secret ?? observer),
        };
        if (orders.TryGetValue("LOCAL_JAEGER", out var jaeger) && settings.TryAdd("OTEL_EXPORTER_OTLP_ENDPOINT", $"http://{jaeger}:4317"))
        {
            // Jaeger takes traces only.
            (settings["OTEL_EXPORTER_OTLP_PROTOCOL"], settings["OTEL_METRICS_EXPORTER"], settings["OTEL_LOGS_EXPORTER"]) = ("grpc", "none", "none");
        }

        return settings;
    }

    // The servers publish no port, so the observer joins their network.
    public override async Task RunObserverAsync(ObserverProject observer, SortedDictionary<string, string> settings, int port)
    {
        if (!File.Exists(Path.Combine(observer.Folder, "Dockerfile")))
        {
            throw new ToolException($"Orderflow runs in Docker, so {observer.Folder} needs a Dockerfile. The template has one");
        }

        var (image, network) = ($"orderflow-observer-{observer.Name}", (await InspectAsync("postgres"))["NetworkSettings"]!["Networks"]!.AsObject().First().Key);
        await Docker("build", "--tag", image, observer.Folder).ShowAsync("the build failed");
        await Docker(["run", "--rm", "--init", "--network", network, "--publish", $"127.0.0.1:{port}:8080", .. settings.Keys.SelectMany(name => new[] { "--env", name }), image])
            .With(settings).ShowAsync($"{observer.Name} has failed");
    }

    private Command Compose(params string[] arguments) =>
        Docker(["compose", .. project is null ? (string[])[] : ["--project-name", project], .. arguments]).WithWorkingDirectory(Home.Root);

    // Compose leaves a profile's containers running unless the profile is named.
    private Task RemoveAsync(params string[] options) =>
        Compose(["--profile", "loyalty", "--profile", "consumer", "down", "--remove-orphans", .. options]).ShowAsync("not everything stopped");

    private async Task<string[]> ContainersAsync(string part, params string[] options) =>
        (await Compose(["ps", "--quiet", .. options, part]).ReadAsync($"Compose does not know {part}")).Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private async Task<JsonNode> InspectAsync(string part) => await ContainersAsync(part, "--all") is [var first, ..]
        ? JsonNode.Parse(await Docker("inspect", first).ReadAsync($"{part} has gone"))![0]!
        : throw NotSetUp(part);

    private async Task<Dictionary<string, string>> SettingsOfAsync(string part) =>
        Variables.Parse((await InspectAsync(part))["Config"]!["Env"]!.AsArray().Select(line => (string)line!));
}
