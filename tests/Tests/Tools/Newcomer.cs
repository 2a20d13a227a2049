using System.Diagnostics;
using Orderflow.Harness;

namespace Orderflow.Tests.Tools;

/// <summary>Somebody with the packages and no checkout. All that they install goes into a temporary folder.</summary>
public sealed class Newcomer : IAsyncDisposable
{
    private readonly Dictionary<string, string> _environment;

    public Newcomer()
    {
        _environment = new()
        {
            ["XDG_DATA_HOME"] = Folder["data"],
            ["DOTNET_CLI_HOME"] = Folder["dotnet"],
            ["DOTNET_NOLOGO"] = "1",
            ["DOTNET_CLI_TELEMETRY_OPTOUT"] = "1",
            ["DOTNET_ADD_GLOBAL_TOOLS_TO_PATH"] = "false",
            ["MSBUILDDISABLENODEREUSE"] = "1",
            ["NO_COLOR"] = "1",
            // The checkout's own build has run them.
            ["RunAnalyzers"] = "false",
            ["COMPOSE_PROJECT_NAME"] = $"orderflow-test-{Guid.NewGuid().ToString("N")[..8]}",
            ["ORDERFLOW_HOME"] = "",
            ["ORDERFLOW_STATE"] = "",
        };
        foreach (var part in (string[])["TRACES", "MAIL", "POSTGRES", "RABBITMQ", "SMTP", "OTLP", .. Stack.AllServices])
        {
            _environment[$"ORDERFLOW_{part.ToUpperInvariant()}_PORT"] = $"{Ports.Free()}";
        }

        _environment["ORDERFLOW_PORT"] = $"{Gateway.Port}";
    }

    public Scratch Folder { get; } = new();

    public Uri Gateway { get; } = new($"http://127.0.0.1:{Ports.Free()}");

    private string Tool => Folder["dotnet/.dotnet/tools/orderflow"];

    /// <summary>
    /// Stands for the reader's clone. It has no source, so the tool must run from the copy that it carries.
    /// </summary>
    private string Clone => Folder["clone"];

    /// <summary>
    /// Prepares the folder in which the tutorial begins. There, <c>make pack</c> copies the built packages.
    /// </summary>
    public async Task PrepareAsync()
    {
        _environment["BUILT_PACKAGES"] = await FindOrBuildPackagesAsync();
        _environment["PATH"] = $"{Path.GetDirectoryName(Tool)}:{Environment.GetEnvironmentVariable("PATH")}";
        Folder.Write("clone/Makefile", "pack:\n\tmkdir artifacts && cp -R \"$$BUILT_PACKAGES\" artifacts/packages\n");
        Folder.Write(
            "clone/examples/order.json", File.ReadAllText(Path.Combine(Repository.Root, "examples/order.json")));

        // The machine's packages are only read, so that no copy of Orderflow's is left there to stand in for a later
        // build.
        var cache = (await Command.RunAsync("dotnet", ["nuget", "locals", "global-packages", "--list", "--force-english-output"])).Output.Split(':', 2)[1].Trim();
        (_environment["NUGET_FALLBACK_PACKAGES"], _environment["NUGET_PACKAGES"]) = (cache, Folder["packages"]);
        CopyNuGetSettings();
    }

    public async Task<string> DotnetAsync(params string[] arguments) => (await Command.RunAsync("dotnet", arguments, _environment, Folder.Root)).EnsureSuccess().Output;

    public Task<Command> TryAsync(params string[] arguments) => Command.RunAsync(Tool, arguments, _environment, Folder.Root);

    public async Task<string> OrderflowAsync(params string[] arguments) => (await TryAsync(arguments)).EnsureSuccess().Output;

    public Task<Command> ShellAsync(string script) => Command.RunAsync("bash", ["-c", script], _environment, Clone);

    /// <summary>For a command that runs until it is stopped.</summary>
    public Process StartShell(string script) =>
        Process.Start(Command.Prepare("bash", ["-c", script], _environment, Clone))!;

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(Tool))
        {
            await OrderflowAsync("reset");
        }

        Folder.Dispose();
    }

    /// <summary>CI has run <c>make pack</c> already, and names the folder, so that it tests what it uploads.</summary>
    private async Task<string> FindOrBuildPackagesAsync()
    {
        if (Environment.GetEnvironmentVariable("ORDERFLOW_TEST_PACKAGES") is { Length: > 0 } packed)
        {
            return packed;
        }

        var feed = Folder["feed"];
        string[] pack = [Repository.Program("Cli"), "dev", "pack", "--home", Repository.Root, "--output", feed];
        (await Command.RunAsync("dotnet", pack)).EnsureSuccess();
        return feed;
    }

    // A home of its own would otherwise lose the machine's package sources.
    private void CopyNuGetSettings()
    {
        var settings = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "NuGet", "NuGet.Config");
        if (File.Exists(settings))
        {
            Folder.Write("dotnet/.nuget/NuGet/NuGet.Config", File.ReadAllText(settings));
        }
    }
}
