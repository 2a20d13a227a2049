namespace Orderflow.Cli.Running.Local;

// Adds an observer to the running system. The observer uses the ports and settings that the system was started with.
internal sealed partial class LocalRunner
{
    private LocalSettings WithRunningPorts =>
        new(Home, Variables.All(), name => DaemonOf(name).Port ?? throw NotSetUp(name));

    public override async Task<SortedDictionary<string, string>> PrepareObserverAsync(string observer, int port)
    {
        await RequireServersAsync();
        await CreateDatabasesAsync([observer]);
        var shared = PartOf("orders").Saved?.Settings.Where(setting => Scope.IsShared(setting.Key));
        return WithRunningPorts.Of(observer, port, shared);
    }

    public override async Task RunObserverAsync(
        ObserverProject observer, SortedDictionary<string, string> settings, int port)
    {
        await Programs.Call("dotnet", "build", observer.File, "--verbosity", "quiet", "--nologo")
            .WithWorkingDirectory(observer.Folder)
            .ShowAsync("the build failed");
        var program = await Programs.Call("dotnet", "msbuild", observer.File, "-getProperty:TargetPath")
            .WithWorkingDirectory(observer.Folder)
            .ReadAsync("the build has no output");
        var launch = new Launch(observer.Folder, ["dotnet", program], settings);
        await InForeground(launch).ShowAsync($"{observer.Name} has failed");
    }

    public override async Task StartLoyaltyAsync()
    {
        var loyalty = PartOf("loyalty");
        var port = TcpPorts.Loyalty;
        var hasThePort = loyalty.Daemon.IsRunning && loyalty.Daemon.Port == port;
        if (TcpPorts.IsListening(port) && !hasThePort)
        {
            throw new ToolException(
                $"port {port} (loyalty) is taken: free it, or choose another with ORDERFLOW_LOYALTY_PORT");
        }

        var settings = await PrepareObserverAsync("loyalty", port);
        Console.WriteLine("Building");
        await Builds.PublishExampleAsync(Home, "Loyalty");
        await loyalty.ConfigureAsync("Loyalty", settings, port);
        await StartAsync("loyalty");
    }

    public override async Task RunConsumerAsync()
    {
        await RequireServersAsync();
        Console.WriteLine("Building");
        await Builds.PublishExampleAsync(Home, "PlainConsumer");
        var copy = Path.Combine(Home.State, "programs", "PlainConsumer");
        Folders.Mirror(Builds.OutputOf(Home, "PlainConsumer"), copy);

        SortedDictionary<string, string> settings = new() { ["ConnectionStrings__Broker"] = WithRunningPorts.Broker };
        var launch = new Launch(copy, ["dotnet", "Orderflow.PlainConsumer.dll"], settings);
        await InForeground(launch).ShowAsync("the consumer has failed");
    }
}
