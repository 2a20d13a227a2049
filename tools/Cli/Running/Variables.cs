namespace Orderflow.Cli.Running;

/// <summary>Environment variables. An empty one counts as unset, as it does in the services.</summary>
internal static class Variables
{
    public static string? Get(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    public static IEnumerable<string> Names() => Environment.GetEnvironmentVariables().Keys.Cast<string>();

    /// <summary>Lines of NAME=value. Of two with one name, the later wins.</summary>
    public static Dictionary<string, string> Parse(IEnumerable<string> lines) => lines
        .Select(line => line.Split('=', 2)).Where(pair => pair is [[not '#', ..], not ""])
        .GroupBy(pair => pair[0].Trim()).ToDictionary(named => named.Key, named => named.Last()[1]);
}
