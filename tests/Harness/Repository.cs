namespace Orderflow.Harness;

/// <summary>The checkout that this program was built from.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>The variables that every service is shipped with.</summary>
    public static IReadOnlyDictionary<string, string> RuntimeSettings { get; } = Cli.Running.Variables.Parse(File.ReadLines(Path.Combine(Root, "deploy", "runtime.env")));

    /// <summary>A project's build output, in the same configuration as the running program.</summary>
    public static string Program(string project) =>
        Path.Combine(Root, "artifacts", "bin", project, new DirectoryInfo(AppContext.BaseDirectory).Name, $"Orderflow.{project}.dll");

    private static string FindRoot(DirectoryInfo? folder) =>
        folder is null ? throw new InvalidOperationException($"No folder above {AppContext.BaseDirectory} holds Orderflow.slnx.")
        : File.Exists(Path.Combine(folder.FullName, "Orderflow.slnx")) ? folder.FullName
        : FindRoot(folder.Parent);
}
