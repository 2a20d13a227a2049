using System.Diagnostics;
using System.Runtime.InteropServices;
using CliWrap;
using CliWrap.Buffered;

namespace Orderflow.Cli.Running;

/// <summary>Runs other programs. No argument passes through a shell.</summary>
internal static class Programs
{
    public static string? Find(string name) => (Variables.Get("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name)).FirstOrDefault(File.Exists);

    public static string Require(string name) => Path.IsPathRooted(name) ? name : Find(name) ?? throw new ToolException($"{name} is not installed, or not on the PATH");

    public static Command Call(string program, params IEnumerable<string> arguments) =>
        new Command(Require(program)).WithArguments(arguments).WithValidation(CommandResultValidation.None);

    public static Command With(this Command command, IEnumerable<KeyValuePair<string, string>> variables) =>
        command.WithEnvironmentVariables(set => set.Set(command.EnvironmentVariables).Set(variables.ToDictionary(variable => variable.Key, string? (variable) => variable.Value)));

    // Its output is read, because CliWrap would otherwise close the pipe, and that ends a program that prints.
    public static async Task<bool> SucceedsAsync(this Command command) => (await command.ExecuteBufferedAsync()).IsSuccess;

    /// <summary>What it printed. If it fails, so does the tool, with the program's own words.</summary>
    public static async Task<string> ReadAsync(this Command command, string failure)
    {
        var result = await command.ExecuteBufferedAsync();
        return result.IsSuccess ? result.StandardOutput.Trim()
            : throw new ToolException($"{failure}\n{string.Join('\n', (result.StandardOutput + result.StandardError).TrimEnd().Split('\n').TakeLast(20))}");
    }

    public static async Task ShowAsync(this Command command, string failure)
    {
        if (await command.AttachAsync() != 0)
        {
            throw new ToolException(failure);
        }
    }

    /// <summary>Gives it this terminal, which CliWrap cannot. Ctrl+C reaches it by itself, and SIGTERM is passed on.</summary>
    public static async Task<int> AttachAsync(this Command command)
    {
        var start = new ProcessStartInfo(command.TargetFilePath, command.Arguments) { WorkingDirectory = command.WorkingDirPath };
        start.Apply(command.EnvironmentVariables);
        using var process = Process.Start(start)!;
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = !OperatingSystem.IsWindows() && Signals.Send(process.Id, Signals.Terminate));
        await process.WaitForExitAsync();
        return process.ExitCode;
    }

    /// <summary>A null value removes the variable.</summary>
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

    public static async Task<bool> WaitUntilAsync(int seconds, Func<Task<bool>> condition, CancellationToken cancellation = default)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(100, cancellation))
        {
            if (clock.Elapsed.TotalSeconds > seconds)
            {
                return false;
            }
        }

        return true;
    }
}
