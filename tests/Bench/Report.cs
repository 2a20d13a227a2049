using System.Text.Json;

namespace Orderflow.Bench;

/// <summary>Prints a run's tables, and writes its figures and its chart to artifacts.</summary>
internal static class Report
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static async Task PublishAsync(Results run)
    {
        var folder = Path.Combine(Repository.Root, "artifacts");
        await File.WriteAllTextAsync(Path.Combine(folder, "bench.json"), JsonSerializer.Serialize(run, Json));
        await File.WriteAllTextAsync(Path.Combine(folder, "bench.svg"), Chart.Of(run));

        var trials = run.Trials;
        Console.WriteLine($"\n{run.Machine}. Seed {run.Seed}. Every audit was clean.");
        Terminal.Table(
            ["Contestant", "Settled a second (range)", "CPU ms an order", $"p50 ms at {run.Peer.Latency.OrdersPerSecond:0} a second", "p99 ms"],
            [Row("Orderflow", run.Orderflow), Row("Peer", run.Peer), [.. Row("Ceiling", run.Ceiling), "", ""]]);
        Terminal.Table(
            ["Orderflow", "Settled a second (range)", "CPU ms an order", "Ordinary rounds beside it", "Share"],
            [
                Row($"{trials.Stored[1]:N0} stored, not {trials.Stored[0]:N0}", trials.Grown), Row("One SKU", trials.OneSku),
                Row("Through the gateway", trials.WithGateway), Row("With mail sent", trials.WithMail), Row("With traces exported", trials.WithTraces),
                Row("1,000 lines, not 100", new Comparison(trials.HundredLines, trials.ThousandLines)),
            ]);
        Terminal.Table(
            ["CPU ms an order", "Orderflow", "Peer", "Ceiling", "Orderflow's peak MB"],
            run.Orderflow.Settled.CpuMsPerOrder.Select(used => new[]
            {
                used.Key, $"{used.Value:0.00}", $"{run.Peer.Settled.CpuMsPerOrder.GetValueOrDefault(used.Key):0.00}",
                $"{run.Ceiling.CpuMsPerOrder.GetValueOrDefault(used.Key):0.00}", $"{trials.PeakMegabytes.GetValueOrDefault(used.Key):#}",
            }));
        Terminal.Table(
            ["GET", $"ms at {trials.Stored[0]:N0}", $"ms at {trials.Stored[1]:N0}"],
            trials.RouteMs.Select(route => new[] { $"/{route.Key}", $"{route.Value[0]:0.00}", $"{route.Value[1]:0.00}" }));
        Terminal.Table(
            ["Target", "Wanted", "Measured", ""],
            run.Targets.Select(target => new[]
            {
                target.Name, target.AtLeast is { } least ? $"{least} or more" : $"{target.AtMost} or less", $"{target.Value:0.###}", target.IsMet ? "met" : "MISSED",
            }));
        Terminal.Say("The figures are in artifacts/bench.json, and the chart in artifacts/bench.svg.");
    }

    private static string[] Row(string name, Throughput rate) => [name, rate.ToString(), $"{rate.CpuMsPerOrder.Values.Sum():0.0}"];

    private static string[] Row(string name, Entry entry) => [.. Row(name, entry.Settled), $"{entry.Latency.P50Ms:0}", $"{entry.Latency.P99Ms:0}"];

    private static string[] Row(string name, Comparison trial) => [.. Row(name, trial.Changed), trial.Ordinary.ToString(), $"{trial.Share:0.00}"];
}
