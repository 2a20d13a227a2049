using System.Collections.Concurrent;
using System.IO.Compression;

namespace Orderflow.Harness;

/// <summary>A released commit, built from the git history into artifacts/releases, where it is kept.</summary>
public sealed record Release(string Folder)
{
    /// <summary>The commit whose databases and messages are format 1.</summary>
    public const string Format1 = "8567c59948d638d2a593303cdbd784eaca723186";

    private static readonly ConcurrentDictionary<string, Lazy<Task<Release>>> Builds = new();

    public static Task<Release> BuildAsync(string commit) => Builds.GetOrAdd(commit, _ => new(() => BuildOnceAsync(commit))).Value;

    public string Program(string project) => Path.Combine(Folder, "artifacts", "bin", project, "release", $"Orderflow.{project}.dll");

    private static async Task<Release> BuildOnceAsync(string commit)
    {
        var folder = Path.Combine(Repository.Root, "artifacts", "releases", commit);
        var (archive, solution, done) = (folder + ".zip", Path.Combine(folder, "Programs.slnx"), Path.Combine(folder, "built"));
        if (!File.Exists(done))
        {
            Directory.CreateDirectory(folder);
            if (await Command.RunAsync("git", ["-C", Repository.Root, "archive", "--output", archive, commit]) is { ExitCode: not 0 } failed)
            {
                throw new InvalidOperationException($"The git history lacks the release {commit}. In a shallow clone, run: git fetch --unshallow\n{failed.Output}");
            }

            await ZipFile.ExtractToDirectoryAsync(archive, folder, overwriteFiles: true);
            File.Delete(archive);
            var projects = Stack.Services.Append(Stack.Gateway).Select(name => $"services/{name}/{name}").Append("examples/Loyalty/Loyalty")
                .Where(project => File.Exists(Path.Combine(folder, $"{project}.csproj")));
            await File.WriteAllTextAsync(solution, $"<Solution>{string.Concat(projects.Select(project => $"<Project Path=\"{project}.csproj\" />"))}</Solution>");
            (await Command.RunAsync("dotnet", ["build", solution, "--configuration", "Release", "--disable-build-servers", "-p:RunAnalyzers=false"])).EnsureSuccess();
            await File.WriteAllTextAsync(done, "");
        }

        return new(folder);
    }
}
