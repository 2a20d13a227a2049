using System.Diagnostics;
using System.Globalization;
using Orderflow.Cli.Api;

namespace Orderflow.Harness;

/// <summary>One replica of a service. It keeps its port and its log file over restarts.</summary>
public sealed class ServiceProcess : IAsyncDisposable
{
    private readonly IReadOnlyDictionary<string, string> _settings;
    private Process? _process;

    public ServiceProcess(string name, string logFile, IReadOnlyDictionary<string, string> settings)
    {
        Name = name;
        Project = name;
        LogFile = logFile;
        _settings = settings;
    }

    public string Name { get; }

    /// <summary>The project whose program runs.</summary>
    public string Project { get; init; }

    /// <summary>Whose build runs from the next start. Null is this checkout's.</summary>
    public Release? Release { get; set; }

    public string Program => Release?.Program(Project) ?? Repository.Program(Project);

    public string LogFile { get; }

    public string Url { get; } = $"http://127.0.0.1:{Ports.Free()}";

    public int? ProcessId => _process is { HasExited: false } ? _process.Id : null;

    /// <summary>Starts the service unless it runs, and waits until it is ready. The overrides last until it stops.</summary>
    public async Task StartAsync(params (string Name, string Value)[] overrides)
    {
        Launch(overrides);
        using var api = new OrderflowClient(new Uri(Url));
        // The Gateway's health is that of the others, some of which may be stopped on purpose.
        var probe = Name == Stack.Gateway ? "alive" : "health";
        await Eventually.TrueAsync(
            async () => _process is { HasExited: false }
                ? (await api.GetAsync(probe)).Succeeded
                : throw new InvalidOperationException($"{Name} exited. {LogFile} ends:\n{string.Join('\n', File.ReadLines(LogFile).TakeLast(30))}"),
            TimeSpan.FromMinutes(3),
            $"{Name} to be ready; see {LogFile}");
    }

    /// <summary>Starts the service unless it runs, and returns at once.</summary>
    public void Launch(params (string Name, string Value)[] overrides)
    {
        if (ProcessId is not null)
        {
            return;
        }

        var environment = new Dictionary<string, string>(Repository.RuntimeSettings) { ["ASPNETCORE_URLS"] = Url };
        foreach (var (name, value) in _settings.Select(setting => (setting.Key, setting.Value)).Concat(overrides))
        {
            environment[name] = value;
        }

        // The shell replaces itself with the service, which so writes its log with no pipe to drain.
        var start = Command.Prepare("sh", ["-c", "exec dotnet \"$0\" >>\"$1\" 2>&1", Program, LogFile], environment);
        start.WorkingDirectory = Path.GetDirectoryName(Program);
        _process?.Dispose();
        _process = Process.Start(start);
    }

    /// <summary>Sends SIGTERM, and fails if the service takes longer to stop than it promises.</summary>
    public async Task StopAsync()
    {
        if (ProcessId is { } id)
        {
            await Command.RunAsync("sh", ["-c", "kill -TERM \"$0\"", id.ToString(CultureInfo.InvariantCulture)]);
            await _process!.WaitForExitAsync().WaitAsync(TimeSpan.FromSeconds(35));
        }
    }

    /// <summary>Sends SIGKILL.</summary>
    public async Task KillAsync()
    {
        if (_process is not null)
        {
            _process.Kill();
            await _process.WaitForExitAsync();
        }
    }

    public async Task RestartAsync(params (string Name, string Value)[] overrides)
    {
        await StopAsync();
        await StartAsync(overrides);
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        _process?.Dispose();
        _process = null;
    }
}
