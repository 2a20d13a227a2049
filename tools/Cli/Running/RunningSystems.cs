using System.Security.Cryptography;
using System.Text;
using Orderflow.Cli.Running.Local;

namespace Orderflow.Cli.Running;

/// <summary>Finds the Orderflow that runs on this machine, for an observer that lives somewhere else.</summary>
internal static class RunningSystems
{
    private static readonly string Notes = Path.Combine(Home.UserFolder, "running");

    /// <summary>Docker can be asked what it runs. Plain processes leave a note.</summary>
    public static void Note(Home home)
    {
        try
        {
            Directory.CreateDirectory(Notes);
            File.WriteAllLines(NoteOf(home), [home.Root, home.State]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine($"`orderflow observe` will need --home to find this system: {error.Message}");
        }
    }

    public static void Forget(Home home)
    {
        if (File.Exists(NoteOf(home)))
        {
            File.Delete(NoteOf(home));
        }
    }

    public static async Task<Runner> FindAsync(string? givenHome)
    {
        List<Runner> running = [.. await LocalAsync(), .. await InDockerAsync()];
        if (Home.Named(givenHome) is { } home)
        {
            return running.FindAll(runner => runner.Home.Root == home.Root) is [var its] ? its : await Runner.ForAsync(home.Unpacked());
        }

        return running switch
        {
            [var only] => only,
            [] => throw new ToolException("no Orderflow is running on this machine. Run: orderflow up"),
            _ => throw new ToolException($"several Orderflows are running. Name one with --home: {string.Join(", ", running.Select(runner => runner.Home.Root))}"),
        };
    }

    private static string NoteOf(Home home) => Path.Combine(Notes, Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(home.State)))[..16]);

    private static async Task<List<Runner>> LocalAsync()
    {
        List<Runner> found = [];
        foreach (var note in Directory.Exists(Notes) && Variables.Get("ORDERFLOW_RUNNER") is null or "local" ? Directory.GetFiles(Notes) : [])
        {
            if (await File.ReadAllLinesAsync(note) is [var root, var state] && (Variables.Get("ORDERFLOW_STATE") is null || new Home(root).State == state)
                && new LocalRunner(new(root) { State = state }) is { HasProcesses: true } runner)
            {
                found.Add(runner);
            }
        }

        return found;
    }

    private static async Task<IEnumerable<Runner>> InDockerAsync()
    {
        if (Variables.Get("ORDERFLOW_RUNNER") is not (null or "compose") || !await ComposeRunner.IsAvailableAsync())
        {
            return [];
        }

        const string Format = """{{.Label "com.docker.compose.project"}} {{.Label "com.docker.compose.project.working_dir"}}""";
        var gateways = await ComposeRunner.Docker("ps", "--filter", "label=orderflow.gateway", "--format", Format).ReadAsync("Docker did not list its containers");
        return gateways.Split('\n', StringSplitOptions.TrimEntries).Distinct().Select(line => line.Split(' ', 2))
            .Where(labels => labels is [var project, _] && project == (Variables.Get("COMPOSE_PROJECT_NAME") ?? project))
            .Select(labels => new ComposeRunner(new(labels[1]), labels[0]));
    }
}
