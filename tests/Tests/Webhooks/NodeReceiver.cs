using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using Orderflow.Harness;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Webhooks;

/// <summary>examples/webhook-receiver as a process. It prints only events whose signature it has verified.</summary>
internal sealed class NodeReceiver : IDisposable
{
    private static readonly string Folder = Path.Combine(Repository.Root, "examples", "webhook-receiver");

    private readonly ConcurrentQueue<string> _lines = new();
    private readonly Process _process;

    public NodeReceiver(int port, string secret)
    {
        _process = Process.Start(new ProcessStartInfo("node", [Path.Combine(Folder, "receiver.js")])
        {
            RedirectStandardOutput = true,
            Environment = { ["HOST"] = "127.0.0.1", ["PORT"] = $"{port}", ["WEBHOOK_SECRET"] = secret },
        })!;
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
    }

    public SeenEvent[] Events => [.. _lines
        .Where(line => line != "")
        .Select(line => JsonSerializer.Deserialize<SeenEvent>(line, JsonSerializerOptions.Web)!)];

    public static async Task InstallAsync()
    {
        string[] arguments = ["ci", "--prefix", Folder, "--ignore-scripts", "--no-audit", "--no-fund"];
        (await Command.RunAsync("npm", arguments)).EnsureSuccess();
    }

    public void Dispose()
    {
        _process.Kill();
        _process.Dispose();
    }
}
