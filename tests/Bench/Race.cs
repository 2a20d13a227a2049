namespace Orderflow.Bench;

/// <summary>Sets the contestants against each other, on the same servers.</summary>
internal sealed class Race(Servers servers, int seed) : IAsyncDisposable
{
    private readonly List<Contestant> _running = [];

    public async Task<Results> FullAsync()
    {
        Heat[] heats = [await EnterAsync("peer", seconds: 8), await EnterAsync("ceiling", seconds: 8), await EnterAsync("orderflow", seconds: 8)];
        var (peer, orderflow) = (heats[0].Contestant, (Durable)heats[2].Contestant);
        var rates = await Throughput.InTurnAsync(rounds: 5, heats);
        var latencies = await Latency.InTurnAsync(rates[0].Median / 2, peer, orderflow);
        await RetireAsync(peer);
        await RetireAsync(heats[1].Contestant);

        var second = await EnterAsync("second-orderflow", seconds: 4);
        var trials = await Trials.RunAsync(small: second, large: second with { Contestant = orderflow }, servers);
        return new(await Machine.DescribeAsync(orderflow), seed, new(rates[0], latencies[0]), rates[1], new(rates[2], latencies[1]), trials);
    }

    public async Task QuickAsync(IEnumerable<string> names, double? arrivals)
    {
        List<Heat> heats = [];
        foreach (var name in names)
        {
            heats.Add(await EnterAsync(name, seconds: 6));
        }

        await Throughput.InTurnAsync(rounds: 5, [.. heats]);
        heats.ForEach(heat => Terminal.Say($"  {heat.Label}, peak MB: {Terminal.List(heat.Contestant.Usage.PeakMegabytes(), "0")}"));
        if (arrivals is { } rate)
        {
            await Latency.InTurnAsync(rate, [.. _running.OfType<Durable>()]);
        }
    }

    public async ValueTask DisposeAsync()
    {
        while (_running is [var first, ..])
        {
            await RetireAsync(first);
        }
    }

    /// <summary>Starts a contestant and warms it up. Its rounds take about so many seconds.</summary>
    private async Task<Heat> EnterAsync(string name, double seconds)
    {
        Terminal.Say($"Starting {name}");
        _running.Add(name switch
        {
            "ceiling" => await Stateless.StartAsync(servers, seed),
            "peer" or "unbatched-peer" => await Durable.StartAsync(servers, seed, name, "Peer", isBatched: name == "peer"),
            _ => await Durable.StartAsync(servers, seed, name),
        });
        var heat = new Heat(name, _running[^1], Orders: 0);
        return heat.Lasting(seconds, await WarmUp.RunAsync(heat));
    }

    private ValueTask RetireAsync(Contestant contestant)
    {
        _running.Remove(contestant);
        return contestant.DisposeAsync();
    }
}
