using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Orderflow.Cli.Running.Local;

/// <summary>Finds and kills processes that are not this tool's children.</summary>
internal static class Processes
{
    // Positions in the result of StatusOf.
    private const int StateField = 0;
    private const int ParentField = 1;
    private const int StartTimeField = 19;

    private const string Zombie = "Z";

    /// <summary>
    /// A text that identifies one process, or null if the process has ended. The system reuses process ids, so the
    /// text also has the start time and, on Linux, the id of the boot.
    /// </summary>
    public static string? IdentityOf(int id)
    {
        if (OperatingSystem.IsLinux())
        {
            var status = StatusOf(id);
            if (status is null || status[StateField] == Zombie)
            {
                return null;
            }

            return $"{id} {status[StartTimeField]} {TryRead("/proc/sys/kernel/random/boot_id")}";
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
        int[] family = [id, .. ChildrenOf(id)];
        try
        {
            using var process = Process.GetProcessById(id);
            process.Kill(entireProcessTree: true);
        }
        catch (ArgumentException)
        {
            // It has just ended by itself.
        }

        // Wait until not even a zombie is left. A new PostgreSQL would mistake a zombie for a running server.
        bool AreAllGone() => IdentityOf(id) is null && family.All(member => StatusOf(member) is null);
        await Programs.WaitUntilAsync(seconds: 10, () => Task.FromResult(AreAllGone()));
    }

    /// <summary>Returns null if the file is missing, or is deleted while it is being read.</summary>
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

    private static IEnumerable<int> ChildrenOf(int id) =>
        OperatingSystem.IsLinux() ? AllIds().Where(other => StatusOf(other)?[ParentField] == $"{id}") : [];

    private static IEnumerable<int> AllIds() => Directory.EnumerateDirectories("/proc").Select(Path.GetFileName)
        .Select(name => int.TryParse(name, CultureInfo.InvariantCulture, out var id) ? id : 0).Where(id => id > 0);

    // The fields of /proc/ID/stat after the program's name. That name may itself contain spaces and brackets.
    private static string[]? StatusOf(int id) =>
        TryRead($"/proc/{id}/stat") is { Length: > 0 } line ? line[(line.LastIndexOf(')') + 2)..].Split(' ') : null;
}
