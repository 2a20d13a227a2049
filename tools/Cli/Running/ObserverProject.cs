using System.Text.RegularExpressions;

namespace Orderflow.Cli.Running;

/// <summary>
/// A user's observer. Its database and login are named after its project file, like its queue in the template.
/// </summary>
internal sealed partial record ObserverProject(string File)
{
    private static readonly string[] ReservedNames =
        [Runner.Login, "gateway", "postgres", "public", "none", "template0", "template1"];

    public string Folder => Path.GetDirectoryName(File)!;

    public string Name =>
        OtherCharacters().Replace(Path.GetFileNameWithoutExtension(File).ToLowerInvariant(), "_");

    public static ObserverProject At(string path) => CandidatesAt(path) switch
    {
        [var only] when only.EndsWith(".csproj", StringComparison.OrdinalIgnoreCase) => new(Path.GetFullPath(only)),
        [_, _, ..] => throw new ToolException($"'{path}' has several projects. Name the observer's .csproj file"),
        _ => throw new ToolException(
            $"there is no C# project at '{path}'. Make one with: dotnet new orderflow-observer -n Rewards"),
    };

    /// <summary>Refuses a name that would give the observer a core service's database or the superuser.</summary>
    public void CheckName(Home home)
    {
        var isTaken = home.Databases.Contains(Name) || ReservedNames.Contains(Name);
        if (isTaken || !ValidName().IsMatch(Name))
        {
            throw new ToolException($"an observer cannot be called {Name}. Give its project a name of its own, "
                + "with up to 50 letters and digits, that starts with a letter");
        }
    }

    private static string[] CandidatesAt(string path)
    {
        if (Directory.Exists(path))
        {
            return Directory.GetFiles(path, "*.csproj");
        }

        return System.IO.File.Exists(path) ? [path] : [];
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex OtherCharacters();

    [GeneratedRegex("^(?!pg_)[a-z]([a-z0-9_]{0,48}[a-z0-9])?$")]
    private static partial Regex ValidName();
}
