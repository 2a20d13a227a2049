namespace Orderflow.Cli.Running.Local;

/// <summary>How a process is started. It is saved as JSON, so its properties must keep their names.</summary>
/// <param name="Folder">The working directory.</param>
/// <param name="Line">The command line: the program, and then its arguments.</param>
/// <param name="Settings">The environment variables to set.</param>
/// <param name="Build">A hash of the program's files. With it, a new build counts as a different launch.</param>
internal sealed record Launch(
    string Folder, string[] Line, SortedDictionary<string, string> Settings, string? Build = null)
{
    /// <summary>The settings, and null for each of this tool's variables that the process must not inherit.</summary>
    public Dictionary<string, string?> Environment(IEnumerable<string> notInherited) =>
        notInherited.Union(Settings.Keys).ToDictionary(name => name, name => Settings.GetValueOrDefault(name));
}
