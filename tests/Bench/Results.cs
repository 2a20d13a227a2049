namespace Orderflow.Bench;

/// <summary>All that one run measured. It is written as artifacts/bench.json.</summary>
internal sealed record Results(string Machine, int Seed, Entry Peer, Throughput Ceiling, Entry Orderflow, Trials Trials)
{
    public double TimesPeer => Orderflow.Settled.Median / Peer.Settled.Median;

    public double ShareOfCeiling => Orderflow.Settled.Median / Ceiling.Median;

    public IReadOnlyList<Target> Targets =>
    [
        new("Rate, in times the peer's", TimesPeer, AtLeast: 5),
        new("Rate, as a share of the ceiling", ShareOfCeiling, AtLeast: 0.4),
        new("p50, in times the peer's", Orderflow.Latency.P50Ms / Peer.Latency.P50Ms, AtMost: 1),
        new("p99, in times the peer's", Orderflow.Latency.P99Ms / Peer.Latency.P99Ms, AtMost: 1),
        new("Rate on one SKU, as a share of the ordinary", Trials.OneSku.Share, AtLeast: 0.7),
        new("Rate with ten times the orders stored, as a share", Trials.Grown.Share, AtLeast: 0.9),
        new("Most slowed route with ten times the orders stored", Trials.RouteMs.Values.Max(times => times[1] / times[0]), AtMost: 2),
        new("Cost of 1,000 lines, in times that of 100", Trials.HundredLines.Median / Trials.ThousandLines.Median, AtMost: 12),
        new("Largest service, MB resident", Trials.PeakMegabytes.Values.Max(), AtMost: 200),
        new("All services idle, % of a core", Trials.IdlePercent, AtMost: 3),
        new("Traces that arrived whole at full load, as a share", Trials.WholeTraces, AtLeast: 1),
    ];
}

internal sealed record Entry(Throughput Settled, Latency Latency);

internal sealed record Target(string Name, double Value, double? AtLeast = null, double? AtMost = null)
{
    public bool IsMet => Value >= AtLeast || Value <= AtMost;
}
