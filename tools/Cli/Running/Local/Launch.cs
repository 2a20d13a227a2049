namespace Orderflow.Cli.Running.Local;

/// <summary>How a process is started. <c>Build</c> is a hash of its files, so that a new build makes another launch.</summary>
internal sealed record Launch(string Folder, string[] Line, SortedDictionary<string, string> Settings, string? Build = null)
{
    /// <summary>Its settings, and null for each of this tool's own variables that it must not inherit.</summary>
    public Dictionary<string, string?> Environment(IEnumerable<string> forgotten) =>
        forgotten.Union(Settings.Keys).ToDictionary(name => name, name => Settings.GetValueOrDefault(name));
}
