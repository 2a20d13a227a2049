namespace Orderflow.Bench;

/// <summary>A rate, and the ordinary rate in the rounds that took turns with it.</summary>
internal sealed record Comparison(Throughput Ordinary, Throughput Changed)
{
    public double Share => Changed.Median / Ordinary.Median;
}

/// <summary>What is measured of Orderflow alone, on two systems of which one stores ten times as many orders.</summary>
internal sealed record Trials(
    int[] Stored,
    Dictionary<string, double[]> RouteMs,
    Comparison Grown,
    Comparison OneSku,
    Comparison WithGateway,
    Comparison WithMail,
    Comparison WithTraces,
    double WholeTraces,
    Throughput HundredLines,
    Throughput ThousandLines,
    Dictionary<string, double> PeakMegabytes,
    double IdlePercent)
{
    public static async Task<Trials> RunAsync(Heat small, Heat large, Servers servers)
    {
        var (few, many) = ((Durable)small.Contestant, (Durable)large.Contestant);
        var stored = await new Growth(few.Tables, servers).ToAsync(20_000);
        int[] sizes = [stored, await new Growth(many.Tables, servers).ToAsync(10 * stored)];
        var routes = await Routes.InTurnAsync(few, many);

        var gateway = large with { Label = "through the gateway", Door = Stack.Gateway };
        await Throughput.RoundAsync(gateway);
        await Throughput.RoundAsync(small);
        var rates = await Throughput.InTurnAsync(
            rounds: 5, small with { Label = "few stored" }, large = large with { Label = "many stored" }, large with { Label = "one SKU", Shape = new(OneSku: true) }, gateway);

        Heat OfLines(int lines) => new($"{lines} lines", many, Orders: 40) { Shape = new(lines), Clients = 4 };
        var lengths = await Throughput.InTurnAsync(rounds: 3, OfLines(100), OfLines(1000));
        var idle = await many.Usage.PercentOverAsync(TimeSpan.FromSeconds(20));

        // A restart forgets a process's peak, so the peaks are noted before each.
        var noted = many.Usage.PeakMegabytes().Concat(few.Usage.PeakMegabytes());
        var mail = await WithMailAsync(large, small with { Label = "with mail sent" });
        noted = noted.Concat(few.Usage.PeakMegabytes());
        var traces = await WithTracesAsync(large, small with { Label = "with traces exported" });
        var peaks = noted.Concat(few.Usage.PeakMegabytes()).GroupBy(peak => peak.Key, peak => peak.Value).ToDictionary(service => service.Key, service => service.Max());
        var whole = await WholeTracesAsync(few, latest: 1000);
        return new(sizes, routes, new(rates[0], rates[1]), new(rates[1], rates[2]), new(rates[1], rates[3]), mail, traces, whole, lengths[0], lengths[1], peaks, idle);
    }

    private static async Task<Comparison> WithMailAsync(Heat ordinary, Heat changed)
    {
        var orderflow = (Durable)changed.Contestant;
        await orderflow.Stack["Notifications"].RestartAsync(("Notifications__HoldMail", "false"));
        orderflow.SendsMail = true;
        var compared = await CompareAsync(ordinary, changed);
        orderflow.SendsMail = false;
        return compared;
    }

    private static async Task<Comparison> WithTracesAsync(Heat ordinary, Heat changed)
    {
        var orderflow = (Durable)changed.Contestant;
        await Task.WhenAll(Stack.Services.Select(service => orderflow.Stack[service].RestartAsync(
            ("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", $"{orderflow.Stack.Traces.Url}/v1/traces"), ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"))));
        return await CompareAsync(ordinary, changed);
    }

    /// <summary>An exporter that falls behind drops spans, which would pass for speed. A stop sends those that it still holds.</summary>
    private static async Task<double> WholeTracesAsync(Durable orderflow, int latest)
    {
        var traces = await orderflow.Tables.ListAsync(
            "Orders", $"SELECT trace_id FROM orders WHERE status = 'Shipped' ORDER BY order_id DESC LIMIT {latest}", row => row.GetString(0));
        await Task.WhenAll(Stack.Services.Select(service => orderflow.Stack[service].StopAsync()));
        return traces.Average(trace => orderflow.Stack.Traces.Of(trace).Count(span => span.Name.StartsWith("process ", StringComparison.Ordinal)) >= 20 ? 1 : 0);
    }

    private static async Task<Comparison> CompareAsync(Heat ordinary, Heat restarted)
    {
        var rates = await Throughput.InTurnAsync(rounds: 3, ordinary, restarted.Lasting(4, await WarmUp.RunAsync(restarted)));
        return new(rates[0], rates[1]);
    }
}
