using System.Diagnostics;

namespace Orderflow.Bench;

/// <summary>Brings a contestant to its steady rate.</summary>
internal static class WarmUp
{
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(110);

    /// <summary>Ends once three rounds in a row are no more than 5% faster than the best before them. Returns their median.</summary>
    public static async Task<double> RunAsync(Heat heat)
    {
        var clock = Stopwatch.StartNew();

        // A method is optimised after 30 calls, by a thread that full load starves. So first come many small batches, and pauses.
        List<double> rates = [];
        foreach (var clients in (int[])[2, 2, heat.Clients])
        {
            rates = [(await Throughput.RoundAsync(heat with { Orders = 100 + (2 * clients), Clients = clients })).Median];
            await QuietAsync(heat.Contestant);
        }

        while (clock.Elapsed < Longest && (rates.Count < 5 || rates[^3..].Max() > rates[..^3].Max() * 1.05))
        {
            rates.Add((await Throughput.RoundAsync(heat.Lasting(4, rates[^1]))).Median);
        }

        Terminal.Say($"  {heat.Label} warms up: {string.Join(", ", rates.Select(rate => $"{rate:0}"))} a second");
        return Quantile.Of([.. rates.TakeLast(3)], 0.5);
    }

    private static async Task QuietAsync(Contestant contestant)
    {
        var seconds = 0;
        while (await contestant.Usage.PercentOverAsync(TimeSpan.FromSeconds(1)) > 20 && seconds < 20)
        {
            seconds++;
        }
    }
}
