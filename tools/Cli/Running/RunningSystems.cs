using System.Security.Cryptography;
using System.Text;
using Orderflow.Cli.Running.Local;

namespace Orderflow.Cli.Running;

/// <summary>Finds the Orderflow that runs on this machine, for an observer whose project is somewhere else.</summary>
internal static class RunningSystems
{
    // Docker can be asked what it runs. A system of plain processes registers itself with a file in this folder.
    private static readonly string Registry = Path.Combine(Home.UserFolder, "running");

    public static void Register(Home home)
    {
        try
        {
            Directory.CreateDirectory(Registry);
            File.WriteAllLines(FileOf(home), [home.Root, home.State]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine($"`orderflow observe` will need --home to find this system: {error.Message}");
        }
    }

    public static void Unregister(Home home)
    {
        if (File.Exists(FileOf(home)))
        {
            File.Delete(FileOf(home));
        }
    }

    public static async Task<Runner> FindAsync(string? givenHome)
    {
        List<Runner> running = [.. await LocalAsync(), .. await InDockerAsync()];
        if (Home.Named(givenHome) is { } home)
        {
            var fromThatHome = running.FindAll(runner => runner.Home.Root == home.Root);
            return fromThatHome.Count == 1 ? fromThatHome[0] : await Runner.ForAsync(home.Unpacked());
        }

        var roots = string.Join(", ", running.Select(runner => runner.Home.Root));
        return running switch
        {
            [var only] => only,
            [] => throw new ToolException("no Orderflow is running on this machine. Run: orderflow up"),
            _ => throw new ToolException($"several Orderflows are running. Name one with --home: {roots}"),
        };
    }

    private static string FileOf(Home home)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(home.State));
        return Path.Combine(Registry, Convert.ToHexStringLower(hash)[..16]);
    }

    private static bool MayUse(string runner) => (Variables.Get("ORDERFLOW_RUNNER") ?? runner) == runner;

    private static async Task<List<Runner>> LocalAsync()
    {
        if (!MayUse("local") || !Directory.Exists(Registry))
        {
            return [];
        }

        List<Runner> found = [];
        foreach (var file in Directory.GetFiles(Registry))
        {
            if (await File.ReadAllLinesAsync(file) is not [var root, var state])
            {
                continue;
            }

            var isWanted = Variables.Get("ORDERFLOW_STATE") is null || new Home(root).State == state;
            var runner = new LocalRunner(new(root) { State = state });
            if (isWanted && runner.HasProcesses)
            {
                found.Add(runner);
            }
        }

        return found;
    }

    private static async Task<List<Runner>> InDockerAsync()
    {
        if (!MayUse("compose") || !await ComposeRunner.IsAvailableAsync())
        {
            return [];
        }

        const string Format =
            """{{.Label "com.docker.compose.project"}} {{.Label "com.docker.compose.project.working_dir"}}""";
        var gateways = await ComposeRunner.Docker("ps", "--filter", "label=orderflow.gateway", "--format", Format)
            .ReadAsync("Docker did not list its containers");

        var wanted = Variables.Get("COMPOSE_PROJECT_NAME");
        List<Runner> found = [];
        foreach (var line in gateways.Split('\n', StringSplitOptions.TrimEntries).Distinct())
        {
            if (line.Split(' ', 2) is [var project, var folder] && (wanted is null || wanted == project))
            {
                found.Add(new ComposeRunner(new(folder), project));
            }
        }

        return found;
    }
}
