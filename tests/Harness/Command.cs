using System.Diagnostics;

namespace Orderflow.Harness;

/// <summary>A program that has run to its end. <c>Output</c> is its standard output, then its standard error.</summary>
public sealed record Command(string Line, int ExitCode, string Output)
{
    public static async Task<Command> RunAsync(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null, string? folder = null)
    {
        var start = Prepare(program, arguments, environment, folder);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        var line = $"{program} {string.Join(' ', start.ArgumentList)}";

        using var process = Process.Start(start)!;
        var output = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        try
        {
            await Task.WhenAll(process.WaitForExitAsync(), output).WaitAsync(TimeSpan.FromMinutes(10));
        }
        catch (TimeoutException)
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"`{line}` did not end within ten minutes.");
        }

        return new(line, process.ExitCode, string.Concat(await output));
    }

    public Command EnsureSuccess() => ExitCode == 0 ? this : throw new InvalidOperationException($"`{Line}` exited with {ExitCode}:\n{Output}");

    public static ProcessStartInfo Prepare(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment, string? folder = null)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = folder };

        // Settings exported for `make up` would point a test at a real mail server or payment provider.
        foreach (var name in start.Environment.Keys.Where(name => name.Contains("__") || name.StartsWith("OTEL_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        return start;
    }
}
