using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Orderflow.Cli.Running.Local;

/// <summary>What the system knows of a process that is not this tool's child.</summary>
internal static class Processes
{
    /// <summary>An id alone can pass to another program. With its start time, and the boot's id, it names one process. Null once that has ended.</summary>
    public static string? IdentityOf(int id)
    {
        if (OperatingSystem.IsLinux())
        {
            return StatusOf(id) is [not "Z", ..] status ? $"{id} {status[19]} {TryRead("/proc/sys/kernel/random/boot_id")}" : null;
        }

        try
        {
            using var process = Process.GetProcessById(id);
            return $"{id} {process.StartTime.ToUniversalTime().Ticks}";
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or Win32Exception)
        {
            return null;
        }
    }

    public static async Task KillTreeAsync(int id)
    {
        int[] family = [id, .. OperatingSystem.IsLinux() ? AllIds().Where(other => StatusOf(other)?[1] == $"{id}") : []];
        try
        {
            using var process = Process.GetProcessById(id);
            process.Kill(entireProcessTree: true);
        }
        catch (ArgumentException)
        {
            // It has just ended by itself.
        }

        // PostgreSQL takes a predecessor that has not been reaped for a live one.
        await Programs.WaitUntilAsync(10, () => Task.FromResult(IdentityOf(id) is null && family.All(member => StatusOf(member) is null)));
    }

    /// <summary>Null if the file is not there, or goes while it is read.</summary>
    public static string? TryRead(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static IEnumerable<int> AllIds() => Directory.EnumerateDirectories("/proc").Select(Path.GetFileName)
        .Select(name => int.TryParse(name, CultureInfo.InvariantCulture, out var id) ? id : 0).Where(id => id > 0);

    // The fields after the program's name, which may itself hold spaces and brackets.
    private static string[]? StatusOf(int id) => TryRead($"/proc/{id}/stat") is { Length: > 0 } line ? line[(line.LastIndexOf(')') + 2)..].Split(' ') : null;
}
