using CliWrap;

namespace Orderflow.Cli.Running.Local;

/// <summary>
/// Runs Orderflow as plain processes. Under the state folder, data/ is kept by <c>down</c>, programs/ is a copy of the build,
/// and run/ has each process's id, port, log and settings.
/// </summary>
internal sealed partial class LocalRunner(Home home) : Runner(home)
{
    public bool HasProcesses => DaemonsIn(Run).Concat(DaemonsIn(Data)).Any(daemon => daemon.IsRunning);

    private string Data => Path.Combine(Home.State, "data");

    private string Run => Path.Combine(Home.State, "run");

    public override async Task UpAsync()
    {
        var (ports, viewers) = (new PortPlan(Home), new Viewers(Home));
        ports.Check((name, port) => DaemonOf(name).Port == port && DaemonOf(name switch { "smtp" => "mailbox", "otlp" => "traces", _ => name }).IsRunning);
        await ServerBuilds.InstallAsync(Home.Root, Data);
        Directory.CreateDirectory(Run);
        Console.WriteLine("Building");
        await Builds.PublishAsync(Home);

        Console.WriteLine("Starting PostgreSQL, RabbitMQ, the trace viewer and the mailbox");
        await StartStorageAsync();
        await PartOf("traces").ConfigureAsync(await viewers.TracesAsync(ports), ports["traces"]);
        await PartOf("mailbox").ConfigureAsync(await viewers.MailboxAsync(ports), ports["mailbox"]);
        (DaemonOf("otlp").Port, DaemonOf("smtp").Port) = (ports["otlp"], ports["smtp"]);
        await Task.WhenAll(StartAsync("traces"), StartAsync("mailbox"));

        Console.WriteLine("Starting the services");
        await StartProgramsAsync(ports);
    }

    // The services go first, while they can still finish their work. Their files, not the list of services, say what
    // to stop, so that a service which this checkout lacks is stopped too.
    public override async Task DownAsync()
    {
        await Task.WhenAll(DaemonsIn(Run).Where(daemon => daemon.Name is not ("traces" or "mailbox")).Select(daemon => daemon.StopAsync()));
        await Task.WhenAll(StopAsync("traces"), StopAsync("mailbox"), StopAsync("rabbitmq"), StopAsync("postgres"));
        RunningSystems.Forget(Home);
    }

    public override async Task ResetAsync()
    {
        await DownAsync();
        Array.ForEach([Data, Run, Path.Combine(Home.State, "programs")], Folders.Delete);
    }

    public override Task StopAsync(string part) => ServerOf(part)?.StopAsync() ?? DaemonOf(part).StopAsync();

    public override Task KillAsync(string part) => ServerOf(part)?.KillAsync() ?? DaemonOf(part).KillAsync();

    public override async Task StartAsync(string part)
    {
        var port = DaemonOf(part).Port ?? throw NotSetUp(part);
        if (ServerOf(part) is { } server)
        {
            await server.StartAsync(port);
            return;
        }

        PartOf(part).Launch();
        if (part is "gateway" or "traces" or "mailbox")
        {
            await DaemonOf(part).WaitUntilListeningAsync();
        }
        else if (DaemonOf("postgres").IsRunning && DaemonOf("rabbitmq").IsRunning)
        {
            await PartOf(part).WaitUntilHealthyAsync();
        }
        else
        {
            Console.WriteLine($"{part} is started, and waits for PostgreSQL and RabbitMQ.");
        }
    }

    public override Task LogsAsync(string? part)
    {
        var logs = (part is null ? Home.Parts : [part]).Select(DaemonOf).Where(daemon => File.Exists(daemon.Log)).ToList();
        return logs is []
            ? throw new ToolException("there is no log yet. Run: orderflow up")
            : Console.Out.WriteLineAsync(string.Join("\n\n", logs.Select(daemon => (part is null ? $"==> {daemon.Log} <==\n" : "") + daemon.Tail(100))));
    }

    public override Task<bool> IsUpAsync(string part) => Task.FromResult(DaemonOf(part).IsRunning);

    public override Task<int?> GatewayPortAsync() => Task.FromResult(DaemonOf("gateway") is { IsRunning: true } gateway ? gateway.Port : null);

    public override async Task StartStorageAsync()
    {
        var ports = new PortPlan(Home);
        await ServerBuilds.InstallAsync(Home.Root, Data);
        await Task.WhenAll(new Postgres(Data).StartAsync(ports["postgres"]), new RabbitMq(Data).StartAsync(ports["rabbitmq"]));
        await CreateDatabasesAsync(Home.Databases);
        RunningSystems.Note(Home);
    }

    public override Command PostgresTool(string tool, params string[] arguments) => new Postgres(Data).Tool(tool, arguments);

    public override Command RabbitMqControl(params string[] arguments) => new RabbitMq(Data).Control(arguments);

    private static IEnumerable<Daemon> DaemonsIn(string folder) =>
        (Directory.Exists(folder) ? Directory.GetFiles(folder, "*.pid") : []).Select(file => new Daemon(folder, Path.GetFileNameWithoutExtension(file)));

    private async Task StartProgramsAsync(PortPlan ports)
    {
        var settings = new LocalSettings(Home, Variables.All(), name => ports[name]);
        var parts = Home.Services.Append("Gateway").ToDictionary(program => program, program => PartOf(program.ToLowerInvariant()));
        await Task.WhenAll(parts.Select(part => part.Value.ConfigureAsync(part.Key, settings.Of(part.Key, ports[part.Value.Daemon.Name]), ports[part.Value.Daemon.Name])));

        // RabbitMQ drops what no queue is bound for, so every queue exists before any service starts.
        await Task.WhenAll(Home.Services.Select(service => InForeground(parts[service].Saved! with { Settings = new() { ["ConnectionStrings__Broker"] = settings.Broker } }, "provision")
            .ReadAsync($"the queue of {service} could not be declared")));
        parts.Values.ToList().ForEach(part => part.Launch());
        foreach (var part in parts.Values)
        {
            await part.WaitUntilHealthyAsync();
        }
    }

    private Command InForeground(Launch launch, params string[] more) => Programs.Call(launch.Line[0], [.. launch.Line[1..], .. more])
        .WithWorkingDirectory(launch.Folder).WithEnvironmentVariables(launch.Environment(LocalSettings.NotInherited()));

    private Task CreateDatabasesAsync(IEnumerable<string> names) => CreateDatabasesAsync(arguments => PostgresTool("psql", arguments), names);

    private Server? ServerOf(string part) => part is "postgres" or "rabbitmq" ? Server.Of(part, Data) : null;

    private LocalPart PartOf(string name) => new(Home, name);

    private Daemon DaemonOf(string part) => ServerOf(part)?.Daemon ?? PartOf(part).Daemon;
}
