using System.Diagnostics;
using System.Globalization;

namespace Orderflow.Cli.Running.Local;

/// <summary>A background process that outlives this tool, known by the files NAME.pid, NAME.port and NAME.log in a folder.</summary>
internal sealed class Daemon(string folder, string name)
{
    public string Name => name;

    public string Log => FileOf("log");

    /// <summary>Null unless the process that was started still runs.</summary>
    public int? ProcessId =>
        Read("pid") is { } recorded && int.TryParse(recorded.Split(' ')[0], CultureInfo.InvariantCulture, out var id) && Processes.IdentityOf(id) == recorded ? id : null;

    public bool IsRunning => ProcessId is not null;

    public int? Port
    {
        get => int.TryParse(Read("port"), CultureInfo.InvariantCulture, out var port) ? port : null;
        set => File.WriteAllText(FileOf("port"), $"{value}\n");
    }

    public string FileOf(string extension) => Path.Combine(folder, $"{name}.{extension}");

    public void Start(Launch launch, IEnumerable<string> forgotten)
    {
        // The shell replaces itself with the program, which so writes its log with no pipe to drain, and keeps the process id.
        var start = new ProcessStartInfo("sh", ["-c", "exec \"$@\" </dev/null >>\"$0\" 2>&1", Log, Programs.Find("setsid") ?? "nohup", .. launch.Line])
        {
            WorkingDirectory = launch.Folder,
        };
        start.Apply(launch.Environment(forgotten));
        using var process = Process.Start(start)!;
        File.WriteAllText(FileOf("pid"), $"{Processes.IdentityOf(process.Id)}\n");
    }

    public async Task WaitUntilAsync(Func<Task<bool>> isReady)
    {
        var isInTime = await Programs.WaitUntilAsync(180, async () => !IsRunning || await isReady());
        if (!isInTime || !IsRunning)
        {
            throw new ToolException($"{name} {(isInTime ? "ended before it was ready" : "is not ready after three minutes")}. Its log, {Log}, ends:\n{Tail(20)}");
        }
    }

    public Task WaitUntilListeningAsync() => WaitUntilAsync(() => Task.FromResult(TcpPorts.IsListening(Port!.Value)));

    public async Task StopAsync(int signal = Signals.Terminate)
    {
        if (ProcessId is { } id && Signals.Send(id, signal))
        {
            await Programs.WaitUntilAsync(40, () => Task.FromResult(!IsRunning));
        }

        await KillAsync();
    }

    public async Task KillAsync()
    {
        if (ProcessId is { } id)
        {
            await Processes.KillTreeAsync(id);
        }

        if (ProcessId is { } survivor)
        {
            throw new ToolException($"process {survivor} ({name}) survived SIGKILL");
        }

        if (File.Exists(FileOf("pid")))
        {
            File.Delete(FileOf("pid"));
        }
    }

    public string Tail(int lines) => File.Exists(Log) ? string.Join('\n', File.ReadLines(Log).TakeLast(lines)) : "";

    private string? Read(string extension) => Processes.TryRead(FileOf(extension));
}
