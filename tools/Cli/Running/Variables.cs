namespace Orderflow.Cli.Running;

/// <summary>Environment variables. An empty one counts as unset, as it does in the services.</summary>
internal static class Variables
{
    public static string? Get(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    /// <summary>The names of all variables, including the empty ones.</summary>
    public static IEnumerable<string> Names() => Environment.GetEnvironmentVariables().Keys.Cast<string>();

    /// <summary>Every variable that has a value.</summary>
    public static Dictionary<string, string> All() =>
        Names().Where(name => Get(name) is not null).ToDictionary(name => name, name => Get(name)!);

    /// <summary>Reads lines of NAME=value. If two lines have the same name, the later one wins.</summary>
    public static Dictionary<string, string> Parse(IEnumerable<string> lines)
    {
        Dictionary<string, string> variables = [];
        foreach (var line in lines.Where(line => !line.StartsWith('#')))
        {
            if (line.Split('=', 2) is [not "" and var name, not "" and var value])
            {
                variables[name.Trim()] = value;
            }
        }

        return variables;
    }
}
