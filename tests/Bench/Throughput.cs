using System.Diagnostics;

namespace Orderflow.Bench;

/// <summary>Settled orders a second in each round, and the CPU milliseconds that each process spent on an order.</summary>
internal sealed record Throughput(double[] Rounds, Dictionary<string, double> CpuMsPerOrder)
{
    public double Median => Quantile.Of(Rounds, 0.5);

    /// <summary>The heats take turns, round by round, so that a change in the machine's speed falls on all of them alike.</summary>
    public static async Task<Throughput[]> InTurnAsync(int rounds, params Heat[] heats)
    {
        var done = Array.ConvertAll(heats, _ => new List<Throughput>());
        for (var turn = 0; turn < rounds * heats.Length; turn++)
        {
            done[turn % heats.Length].Add(await RoundAsync(heats[turn % heats.Length]));
        }

        var measured = Array.ConvertAll(done, each => new Throughput(
            [.. each.SelectMany(round => round.Rounds)],
            each[0].CpuMsPerOrder.Keys.ToDictionary(process => process, process => each.Average(round => round.CpuMsPerOrder[process]))));
        foreach (var (heat, rate) in heats.Zip(measured))
        {
            Terminal.Say($"  {heat.Label}: {rate} a second, in rounds of {heat.Orders}; CPU ms an order: {Terminal.List(rate.CpuMsPerOrder, "0.00")}");
        }

        return measured;
    }

    /// <summary>Posts as fast as orders are taken, stops the clock when the last has settled, and audits the books.</summary>
    public static async Task<Throughput> RoundAsync(Heat heat)
    {
        var contestant = heat.Contestant;
        var (planned, accepted) = (contestant.Shop.Next(heat.Orders, heat.Shape), new AcceptedOrder[heat.Orders]);
        await contestant.BeginAsync();

        var (before, clock) = (contestant.Usage.Cpu(), Stopwatch.StartNew());
        await Parallel.ForAsync(0, heat.Orders, new ParallelOptions { MaxDegreeOfParallelism = heat.Clients }, async (index, _) =>
            accepted[index] = await contestant.PostAsync(planned[index], heat.Door));
        await contestant.SettleAsync(accepted);
        var round = new Throughput(
            [heat.Orders / clock.Elapsed.TotalSeconds], contestant.Usage.CpuSince(before).ToDictionary(used => used.Key, used => used.Value / heat.Orders));

        await contestant.AuditAsync(accepted);
        return round;
    }

    public override string ToString() => $"{Median:0.0} ({Rounds.Min():0.0} to {Rounds.Max():0.0})";
}
