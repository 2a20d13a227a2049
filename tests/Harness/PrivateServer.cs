using System.Globalization;

namespace Orderflow.Harness;

/// <summary>A server from the system's packages, with its data in a temporary folder.</summary>
internal sealed class PrivateServer(string kind, PrivateServer? joins = null) : IServer
{
    private static readonly string Script = Path.Combine(Repository.Root, "deploy", "local", "servers.sh");

    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"orderflow-{kind}-{Guid.NewGuid().ToString("N")[..8]}");

    public int Port { get; } = Ports.Free();

    public int? ProcessId => int.Parse(File.ReadAllText(Path.Combine(_folder, $"{kind}.pid")).Split()[0], CultureInfo.InvariantCulture);

    public static Task InstallAsync() => ScriptAsync("install");

    public async Task StartAsync() => (await Command.RunAsync(
        Script, ["start", kind, _folder, Port.ToString(CultureInfo.InvariantCulture)], new Dictionary<string, string> { ["ORDERFLOW_JOIN"] = joins?._folder ?? "" })).EnsureSuccess();

    public Task StopAsync() => ScriptAsync("stop", kind, _folder);

    public Task KillAsync() => ScriptAsync("kill", kind, _folder);

    public Task<string> RabbitmqctlAsync(params string[] arguments) => ScriptAsync(["rabbitmqctl", _folder, .. arguments]);

    public async ValueTask DisposeAsync()
    {
        if (Directory.Exists(_folder))
        {
            await StopAsync();
            Directory.Delete(_folder, recursive: true);
        }
    }

    private static async Task<string> ScriptAsync(params string[] arguments) =>
        (await Command.RunAsync(Script, arguments)).EnsureSuccess().Output;
}
