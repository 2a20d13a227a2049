using System.Diagnostics;

namespace Orderflow.Bench;

/// <summary>Settled orders a second in each round, and the CPU milliseconds that each process spent on an order.</summary>
internal sealed record Throughput(double[] Rounds, Dictionary<string, double> CpuMsPerOrder)
{
    public const int Clients = 64;

    // The compiler works for most of a minute, and not evenly, so an early plateau means nothing.
    private static readonly TimeSpan ShortestWarmUp = TimeSpan.FromSeconds(50);
    private static readonly TimeSpan LongestWarmUp = TimeSpan.FromSeconds(150);

    public double Median => Quantile.Of(Rounds, 0.5);

    public static async Task<Throughput> SteadyAsync(Contestant contestant, Plan plan) =>
        await MeasureAsync(contestant, "settled", plan.Rounds, plan.OrdersAt(await WarmUpAsync(contestant, plan)));

    /// <summary>Runs rounds until three in a row are no more than 5% faster than the best before them. Returns the best rate.</summary>
    public static async Task<double> WarmUpAsync(Contestant contestant, Plan plan)
    {
        var clock = Stopwatch.StartNew();
        List<double> rates = [(await RoundAsync(contestant, 200, shape: null)).Rate];
        while (clock.Elapsed < ShortestWarmUp || (clock.Elapsed < LongestWarmUp && (rates.Count < 5 || rates[^3..].Max() > rates[..^3].Max() * 1.05)))
        {
            rates.Add((await RoundAsync(contestant, plan.OrdersAt(rates[^1]) * 2 / 3, shape: null)).Rate);
        }

        Terminal.Say($"  warm-up: {string.Join(", ", rates.Select(rate => $"{rate:0}"))} a second");
        return rates.Max();
    }

    public static async Task<Throughput> MeasureAsync(Contestant contestant, string label, int rounds, int orders, Shape? shape = null)
    {
        List<(double Rate, Dictionary<string, double> Cpu)> done = [];
        while (done.Count < rounds)
        {
            done.Add(await RoundAsync(contestant, orders, shape));
        }

        var measured = new Throughput(
            [.. done.Select(round => round.Rate)],
            done[0].Cpu.Keys.ToDictionary(process => process, process => done.Sum(round => round.Cpu[process]) / rounds / orders));
        Terminal.Say($"  {label}: {measured} a second, in rounds of {orders}; CPU ms an order: {string.Join(", ", measured.CpuMsPerOrder.Select(used => $"{used.Key} {used.Value:0.00}"))}");
        return measured;
    }

    public override string ToString() => $"{Median:0.0} ({Rounds.Min():0.0} to {Rounds.Max():0.0})";

    /// <summary>Posts as fast as orders are taken, and stops the clock when the last has settled.</summary>
    private static async Task<(double Rate, Dictionary<string, double> Cpu)> RoundAsync(Contestant contestant, int count, Shape? shape)
    {
        var (planned, accepted) = (contestant.Shop.Next(count, shape), new AcceptedOrder[count]);
        await contestant.BeginAsync();

        var (before, clock) = (contestant.Usage.Cpu(), Stopwatch.StartNew());
        await Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = shape?.Clients ?? Clients }, async (index, _) =>
            accepted[index] = await contestant.PostAsync(planned[index]));
        await contestant.SettleAsync(accepted);
        var round = (count / clock.Elapsed.TotalSeconds, contestant.Usage.CpuSince(before));

        await contestant.AuditAsync(accepted);
        return round;
    }
}
