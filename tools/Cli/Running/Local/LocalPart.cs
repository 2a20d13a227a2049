using System.Text.Json;

namespace Orderflow.Cli.Running.Local;

/// <summary>A service or a viewer as a plain process. Its saved launch alone gives its settings, so <c>start</c> repeats those of <c>up</c>, as Compose does.</summary>
internal sealed class LocalPart(Home home, string name)
{
    private static readonly HttpClient Probe = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(10) };

    public Daemon Daemon { get; } = new(Path.Combine(home.State, "run"), name);

    /// <summary>Version 1.0 saved a script.</summary>
    public Launch? Saved =>
        Processes.TryRead(Daemon.FileOf("json")) is { } json ? JsonSerializer.Deserialize<Launch>(json)
        : File.Exists(Daemon.FileOf("sh")) ? new(home.State, ["bash", "-e", Daemon.FileOf("sh")], [])
        : null;

    /// <summary>It is stopped only if its settings or its build differ from those that it runs with.</summary>
    public async Task ConfigureAsync(Launch launch, int port)
    {
        var json = JsonSerializer.Serialize(launch);
        if (Processes.TryRead(Daemon.FileOf("json")) != json)
        {
            await Daemon.StopAsync();
            Daemon.Port = port;
            await Folders.WritePrivateAsync(Daemon.FileOf("json"), FileMode.Create, json);
            File.Delete(Daemon.FileOf("sh"));
        }
    }

    /// <summary>The same for a published program. It runs from a copy, so that building and testing disturb nothing.</summary>
    public async Task ConfigureAsync(string program, SortedDictionary<string, string> settings, int port)
    {
        var (build, copy) = (Builds.OutputOf(home, program), Path.Combine(home.State, "programs", program));
        await ConfigureAsync(new Launch(copy, [Programs.Require("dotnet"), $"Orderflow.{program}.dll"], settings, Folders.Hash(build)), port);
        if (!Daemon.IsRunning)
        {
            Folders.Mirror(build, copy);
        }
    }

    public void Launch()
    {
        if (Daemon.IsRunning)
        {
            return;
        }

        if (TcpPorts.IsListening(Daemon.Port!.Value))
        {
            throw new ToolException($"port {Daemon.Port} ({name}) is taken");
        }

        if (File.Exists(Daemon.Log))
        {
            File.Move(Daemon.Log, $"{Daemon.Log}.1", overwrite: true);
        }

        Daemon.Start(Saved!, LocalSettings.NotInherited());
    }

    public Task WaitUntilHealthyAsync() => Daemon.WaitUntilAsync(async () =>
    {
        try
        {
            using var health = await Probe.GetAsync($"http://127.0.0.1:{Daemon.Port}/health");
            return health.IsSuccessStatusCode;
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            return false;
        }
    });
}
