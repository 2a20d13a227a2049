using System.Text.Json;

namespace Orderflow.Cli.Running.Local;

/// <summary>
/// A service or a viewer that runs as a plain process. It takes its settings only from its saved launch.
/// So <c>start</c> uses the settings of the last <c>up</c>, as it does with Compose.
/// </summary>
internal sealed class LocalPart(Home home, string name)
{
    private static readonly HttpClient Probe =
        new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(10) };

    public Daemon Daemon { get; } = new(Path.Combine(home.State, "run"), name);

    public Launch? Saved
    {
        get
        {
            if (Processes.TryRead(Daemon.FileOf("json")) is { } json)
            {
                return JsonSerializer.Deserialize<Launch>(json);
            }

            // Version 1.0 saved a shell script instead.
            var script = Daemon.FileOf("sh");
            return File.Exists(script) ? new(home.State, ["bash", "-e", script], []) : null;
        }
    }

    /// <summary>Saves the launch. The process is stopped only if its settings or its build have changed.</summary>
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

    /// <summary>
    /// Saves the launch of a published program. It runs from a copy, so that a later build does not disturb it.
    /// </summary>
    public async Task ConfigureAsync(string program, SortedDictionary<string, string> settings, int port)
    {
        var build = Builds.OutputOf(home, program);
        var copy = Path.Combine(home.State, "programs", program);
        string[] commandLine = [Programs.Require("dotnet"), $"Orderflow.{program}.dll"];
        await ConfigureAsync(new Launch(copy, commandLine, settings, Folders.Hash(build)), port);
        if (!Daemon.IsRunning)
        {
            Folders.Mirror(build, copy);
        }
    }

    public void Start()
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
