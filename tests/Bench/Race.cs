namespace Orderflow.Bench;

/// <summary>Runs the contestants one after another on the same servers.</summary>
internal sealed class Race(Servers servers, Plan plan)
{
    public async Task<Results> FullAsync()
    {
        // The peer goes first, because its rate decides the one at which latency is measured.
        Entry peer;
        await using (var contestant = await StartAsync("peer"))
        {
            var settled = await Throughput.SteadyAsync(contestant, plan);
            peer = new(settled, await Latency.MeasureAsync(contestant, settled.Median / 2));
        }

        Throughput ceiling;
        await using (var contestant = await StartAsync("ceiling"))
        {
            ceiling = await Throughput.SteadyAsync(contestant, plan);
        }

        await using var orderflow = (Durable)await StartAsync("orderflow");
        var machine = await Machine.DescribeAsync(orderflow);
        var (entry, trials) = await Trials.RunAsync(orderflow, servers, plan, peer.Latency.OrdersPerSecond);
        return new(machine, plan.Seed, peer, ceiling, entry, trials);
    }

    public async Task QuickAsync(IEnumerable<string> names)
    {
        foreach (var name in names)
        {
            await using var contestant = await StartAsync(name);
            await Throughput.SteadyAsync(contestant, plan);
            Terminal.Say($"  peak MB: {string.Join(", ", contestant.Usage.PeakMegabytes().Select(peak => $"{peak.Key} {peak.Value:0}"))}");
        }
    }

    private async Task<Contestant> StartAsync(string name)
    {
        Terminal.Say(name);
        return name switch
        {
            "ceiling" => await Stateless.StartAsync(servers, plan.Seed),
            "orderflow" => await Durable.StartAsync(servers, plan.Seed),
            _ => await Durable.StartAsync(servers, plan.Seed, "Peer", isBatched: name == "peer"),
        };
    }
}
