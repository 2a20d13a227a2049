namespace Orderflow.Cli.Running.Local;

// An observer joins the system that is running, whatever ports and settings that was started with.
internal sealed partial class LocalRunner
{
    private LocalSettings Joining => new(Home, Variables.All(), name => DaemonOf(name).Port ?? throw NotSetUp(name));

    public override async Task<SortedDictionary<string, string>> AdmitAsync(string observer, int port)
    {
        await RequireServersAsync();
        await CreateDatabasesAsync([observer]);
        return Joining.Of(observer, port, PartOf("orders").Saved?.Settings.Where(setting => Scope.IsShared(setting.Key)));
    }

    public override async Task RunObserverAsync(ObserverProject observer, SortedDictionary<string, string> settings, int port)
    {
        await Programs.Call("dotnet", "build", observer.File, "--verbosity", "quiet", "--nologo").WithWorkingDirectory(observer.Folder).ShowAsync("the build failed");
        var program = await Programs.Call("dotnet", "msbuild", observer.File, "-getProperty:TargetPath").WithWorkingDirectory(observer.Folder).ReadAsync("the build has no output");
        await InForeground(new(observer.Folder, ["dotnet", program], settings)).ShowAsync($"{observer.Name} has failed");
    }

    public override async Task StartLoyaltyAsync()
    {
        var (loyalty, port) = (PartOf("loyalty"), TcpPorts.Loyalty);
        if (TcpPorts.IsListening(port) && !(loyalty.Daemon.IsRunning && loyalty.Daemon.Port == port))
        {
            throw new ToolException($"port {port} (loyalty) is taken: free it, or choose another with ORDERFLOW_LOYALTY_PORT");
        }

        var settings = await AdmitAsync("loyalty", port);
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
        await InForeground(new(copy, ["dotnet", "Orderflow.PlainConsumer.dll"], new() { ["ConnectionStrings__Broker"] = Joining.Broker })).ShowAsync("the consumer has failed");
    }
}
