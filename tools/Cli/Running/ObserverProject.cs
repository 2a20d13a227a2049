using System.Text.RegularExpressions;

namespace Orderflow.Cli.Running;

/// <summary>A user's observer. Its database and login are named after its project file, as the template names its queue.</summary>
internal sealed partial record ObserverProject(string File)
{
    public string Folder => Path.GetDirectoryName(File)!;

    public string Name => Unsafe().Replace(Path.GetFileNameWithoutExtension(File).ToLowerInvariant(), "_");

    public static ObserverProject At(string path) =>
        (Directory.Exists(path) ? Directory.GetFiles(path, "*.csproj") : System.IO.File.Exists(path) ? [path] : []) switch
        {
            [var only] when only.EndsWith(".csproj", StringComparison.OrdinalIgnoreCase) => new(Path.GetFullPath(only)),
            [_, _, ..] => throw new ToolException($"'{path}' has several projects. Name the observer's .csproj file"),
            _ => throw new ToolException($"there is no C# project at '{path}'. Make one with: dotnet new orderflow-observer -n Rewards"),
        };

    /// <summary>An observer must not be handed a core service's database, or the superuser's login.</summary>
    public void CheckName(Home home)
    {
        if (home.Databases.Concat([Runner.Login, "gateway", "postgres", "public", "none", "template0", "template1"]).Contains(Name) || !Usable().IsMatch(Name))
        {
            throw new ToolException($"an observer cannot be called {Name}. Give its project a name of its own, with up to 50 letters and digits, that starts with a letter");
        }
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex Unsafe();

    [GeneratedRegex("^(?!pg_)[a-z]([a-z0-9_]{0,48}[a-z0-9])?$")]
    private static partial Regex Usable();
}
