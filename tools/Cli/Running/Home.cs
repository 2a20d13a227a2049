namespace Orderflow.Cli.Running;

/// <summary>The folder that a system is built and run from: a checkout, or the installed tool's copy of the source.</summary>
internal sealed record Home(string Root)
{
    public static string UserFolder { get; } =
        Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "orderflow");

    /// <summary>Without Docker, where the data, the logs and the running copy of the build are.</summary>
    public string State { get; init; } = Path.GetFullPath(Variables.Get("ORDERFLOW_STATE") ?? Path.Combine(Root, ".local"));

    /// <summary>The core services, as their folders are named.</summary>
    public IReadOnlyList<string> Services =>
        [.. File.ReadLines(PathOf("deploy/services.txt")).Select(line => line.Trim().Split(' ', '\t')[0]).Where(name => name is [not '#', ..])];

    public IReadOnlyList<string> Databases => [.. Services.Select(service => service.ToLowerInvariant())];

    public IReadOnlyList<string> Parts => [.. Databases, "gateway", "postgres", "rabbitmq", "mailbox", "traces", "loyalty"];

    /// <summary>Compose names a project after its folder, so the tool's has a name that no clone has.</summary>
    public static Home Find(string? given) => Named(given) ?? Around(AppContext.BaseDirectory) ?? new(Path.Combine(UserFolder, "orderflow-tool"));

    /// <summary>The one that the user has named, or stands in.</summary>
    public static Home? Named(string? given) =>
        (given is { Length: > 0 } ? given : Variables.Get("ORDERFLOW_HOME")) is { } root ? new(Path.GetFullPath(root)) : Around(Environment.CurrentDirectory);

    public string PathOf(string relative) => Path.GetFullPath(relative, Root);

    /// <summary>With its source in place.</summary>
    public Home Unpacked()
    {
        SourceBundle.Refresh(Root);
        return HasSource(Root) ? this : throw new ToolException($"{Root} is no checkout of Orderflow. Name one with --home, or an empty folder for the installed tool's own copy");
    }

    public string Part(string? name) => Parts.FirstOrDefault(part => part.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ToolException($"the part (S, with make) must be one of: {string.Join(' ', Parts)}");

    /// <summary>A value from the .env file, which Compose reads.</summary>
    public string? Secret(string name) => File.Exists(PathOf(".env")) ? Variables.Parse(File.ReadLines(PathOf(".env"))).GetValueOrDefault(name)?.Trim().Trim('"', '\'') : null;

    private static bool HasSource(string folder) => File.Exists(Path.Combine(folder, "deploy", "services.txt")) && File.Exists(Path.Combine(folder, "contracts", "Contracts.csproj"));

    private static Home? Around(string? folder) => folder is null ? null : HasSource(folder) ? new(folder) : Around(Path.GetDirectoryName(folder));
}
