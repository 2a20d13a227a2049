using System.Diagnostics;
using System.Globalization;

namespace Orderflow.Cli.Running.Local;

/// <summary>
/// A background process that keeps running after this tool ends.
/// A later run of the tool finds it through the files NAME.pid, NAME.port and NAME.log in a folder.
/// </summary>
internal sealed class Daemon(string folder, string name)
{
    public string Name => name;

    public string Log => FileOf("log");

    /// <summary>The id of the process that was started, or null if that process has ended.</summary>
    public int? ProcessId
    {
        get
        {
            var recorded = Read("pid");
            var hasId = int.TryParse(recorded?.Split(' ')[0], CultureInfo.InvariantCulture, out var id);
            return hasId && Processes.IdentityOf(id) == recorded ? id : null;
        }
    }

    public bool IsRunning => ProcessId is not null;

    public int? Port
    {
        get => int.TryParse(Read("port"), CultureInfo.InvariantCulture, out var port) ? port : null;
        set => File.WriteAllText(FileOf("port"), $"{value}\n");
    }

    public string FileOf(string extension) => Path.Combine(folder, $"{name}.{extension}");

    public void Start(Launch launch, IEnumerable<string> notInherited)
    {
        // The shell redirects the output to the log, and then replaces itself with the program.
        // So the program has the shell's process id, and nobody has to read its output from a pipe.
        const string Script = "exec \"$@\" </dev/null >>\"$0\" 2>&1";
        var detach = Programs.Find("setsid") ?? "nohup";
        var start = new ProcessStartInfo("sh", ["-c", Script, Log, detach, .. launch.Line])
        {
            WorkingDirectory = launch.Folder,
        };
        start.Apply(launch.Environment(notInherited));
        using var process = Process.Start(start)!;
        File.WriteAllText(FileOf("pid"), $"{Processes.IdentityOf(process.Id)}\n");
    }

    public async Task WaitUntilAsync(Func<Task<bool>> isReady)
    {
        var isInTime = await Programs.WaitUntilAsync(seconds: 180, async () => !IsRunning || await isReady());
        if (!isInTime || !IsRunning)
        {
            var problem = isInTime ? "ended before it was ready" : "is not ready after three minutes";
            throw new ToolException($"{name} {problem}. Its log, {Log}, ends:\n{Tail(20)}");
        }
    }

    public Task WaitUntilListeningAsync() => WaitUntilAsync(() => Task.FromResult(TcpPorts.IsListening(Port!.Value)));

    public async Task StopAsync(int signal = Signals.Terminate)
    {
        if (ProcessId is { } id && Signals.Send(id, signal))
        {
            await Programs.WaitUntilAsync(seconds: 40, () => Task.FromResult(!IsRunning));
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
