using System.Diagnostics;
using System.Runtime.InteropServices;
using CliWrap;
using CliWrap.Buffered;

namespace Orderflow.Cli.Running;

/// <summary>Runs other programs. No argument passes through a shell.</summary>
internal static class Programs
{
    /// <summary>The full path of a program on the PATH, or null.</summary>
    public static string? Find(string name)
    {
        var file = OperatingSystem.IsWindows() ? $"{name}.exe" : name;
        var folders = (Variables.Get("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        return folders.Select(folder => Path.Combine(folder, file)).FirstOrDefault(File.Exists);
    }

    public static string Require(string name) => Path.IsPathRooted(name)
        ? name
        : Find(name) ?? throw new ToolException($"{name} is not installed, or not on the PATH");

    /// <summary>Only prepares the command. One of the methods below runs it.</summary>
    public static Command Call(string program, params IEnumerable<string> arguments) =>
        new Command(Require(program)).WithArguments(arguments).WithValidation(CommandResultValidation.None);

    /// <summary>Adds environment variables to those that the command already has.</summary>
    public static Command WithVariables(this Command command, IEnumerable<KeyValuePair<string, string>> variables)
    {
        var added = variables.ToDictionary(variable => variable.Key, string? (variable) => variable.Value);
        return command.WithEnvironmentVariables(builder => builder.Set(command.EnvironmentVariables).Set(added));
    }

    // This reads the output although nobody needs it. CliWrap would otherwise close the pipe, which ends the program.
    public static async Task<bool> SucceedsAsync(this Command command) =>
        (await command.ExecuteBufferedAsync()).IsSuccess;

    /// <summary>Runs the command and returns its output. If it fails, this throws with its last 20 lines.</summary>
    public static async Task<string> ReadAsync(this Command command, string failure)
    {
        var result = await command.ExecuteBufferedAsync();
        if (!result.IsSuccess)
        {
            var lines = (result.StandardOutput + result.StandardError).TrimEnd().Split('\n');
            throw new ToolException($"{failure}\n{string.Join('\n', lines.TakeLast(20))}");
        }

        return result.StandardOutput.Trim();
    }

    /// <summary>Runs the command in this terminal, and throws if it fails.</summary>
    public static async Task ShowAsync(this Command command, string failure)
    {
        if (await command.AttachAsync() != 0)
        {
            throw new ToolException(failure);
        }
    }

    /// <summary>Runs the command in this terminal, which CliWrap cannot do, and returns its exit code.</summary>
    public static async Task<int> AttachAsync(this Command command)
    {
        var start = new ProcessStartInfo(command.TargetFilePath, command.Arguments)
        {
            WorkingDirectory = command.WorkingDirPath,
        };
        start.Apply(command.EnvironmentVariables);
        using var process = Process.Start(start)!;

        // The terminal sends Ctrl+C to the program too, so this tool only waits. SIGTERM must be passed on.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal =>
        {
            var isPassedOn = !OperatingSystem.IsWindows() && Signals.Send(process.Id, Signals.Terminate);
            signal.Cancel = isPassedOn;
        });
        await process.WaitForExitAsync();
        return process.ExitCode;
    }

    /// <summary>Sets environment variables. A null value removes the variable.</summary>
    public static void Apply(this ProcessStartInfo start, IEnumerable<KeyValuePair<string, string?>> variables)
    {
        foreach (var (name, value) in variables)
        {
            start.Environment.Remove(name);
            if (value is not null)
            {
                start.Environment[name] = value;
            }
        }
    }

    /// <summary>Polls the condition. Returns false if it is still false after the given time.</summary>
    public static async Task<bool> WaitUntilAsync(
        int seconds, Func<Task<bool>> condition, CancellationToken cancellation = default)
    {
        var clock = Stopwatch.StartNew();
        while (!await condition())
        {
            if (clock.Elapsed.TotalSeconds > seconds)
            {
                return false;
            }

            await Task.Delay(100, cancellation);
        }

        return true;
    }
}
