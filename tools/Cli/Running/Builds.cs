namespace Orderflow.Cli.Running;

/// <summary>What is asked of the .NET SDK.</summary>
internal static class Builds
{
    // The template carries the first two, so it comes after them.
    private static readonly string[] Packages = ["contracts", "services/Chassis/Orderflow.Chassis.csproj", "tools/Templates", "tools/Cli"];

    public static string OutputOf(Home home, string program) => home.PathOf($"artifacts/publish/{program}/release");

    /// <summary>The services, the gateway and this tool, in one build.</summary>
    public static async Task PublishAsync(Home home)
    {
        var projects = home.Services.Append("Gateway").Select(name => $"services/{name}/{name}").Append("tools/Cli/Cli");
        var solution = Path.Combine(Directory.CreateDirectory(home.PathOf("artifacts")).FullName, "Programs.slnx");
        await File.WriteAllTextAsync(solution, $"<Solution>{string.Concat(projects.Select(project => $"<Project Path=\"../{project}.csproj\" />"))}</Solution>");

        // Publishing never deletes, so a file that has left the source would stay.
        Folders.Delete(home.PathOf("artifacts/publish"));
        await DotnetAsync(home, "publish", solution, "-p:RunAnalyzers=false");
    }

    public static Task PublishExampleAsync(Home home, string example)
    {
        Folders.Delete(home.PathOf($"artifacts/publish/{example}"));
        return DotnetAsync(home, "publish", $"examples/{example}");
    }

    public static async Task PackAsync(Home home, string? output)
    {
        output = output is null ? home.PathOf("artifacts/packages") : Path.GetFullPath(output);
        foreach (var project in Packages)
        {
            await DotnetAsync(home, "pack", project, "--output", output);
        }

        Console.WriteLine(string.Join('\n', Directory.GetFiles(output, "Orderflow.*.nupkg").Order()));
    }

    public static async Task AddMigrationAsync(Home home, string service, string name)
    {
        if (!home.Services.Contains(service) || name is "")
        {
            throw new ToolException($"usage: make migration S={string.Join('|', home.Services)} NAME=AddGiftNote");
        }

        await Programs.Call("dotnet", "tool", "restore").WithWorkingDirectory(home.Root).ShowAsync("dotnet-ef could not be installed");
        await Programs.Call("dotnet", "restore", $"services/{service}", "--verbosity", "quiet")
            .WithWorkingDirectory(home.Root).With([new("EfDesign", "true")]).ShowAsync("the packages could not be restored");
        await Programs.Call("dotnet", "ef", "migrations", "add", name, "--project", $"services/{service}", "--output-dir", "Storage/Migrations", "--configuration", "Release")
            .WithWorkingDirectory(home.Root).With([new("EfDesign", "true")]).ShowAsync("no migration was added");
    }

    private static Task DotnetAsync(Home home, params string[] arguments) =>
        Programs.Call("dotnet", [.. arguments, "--configuration", "Release", "--verbosity", "quiet", "--nologo"]).WithWorkingDirectory(home.Root).ShowAsync("the build failed");
}
