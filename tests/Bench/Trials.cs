namespace Orderflow.Bench;

/// <summary>What is measured of Orderflow alone. The last three are each set against <c>Large</c>, which comes just before them.</summary>
internal sealed record Trials(
    AtSize Small,
    Throughput OneSku,
    Throughput HundredLines,
    Throughput ThousandLines,
    AtSize Large,
    Dictionary<string, double> PeakMegabytes,
    double IdlePercent,
    Throughput WithGateway,
    Throughput WithMail,
    Throughput WithTraces)
{
    private const int FewRounds = 3;
    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(20);

    public static async Task<(Entry Entry, Trials Trials)> RunAsync(Durable orderflow, Servers servers, Plan plan, double latencyRate)
    {
        var orders = plan.OrdersAt(await Throughput.WarmUpAsync(orderflow, plan));
        var growth = new Growth(orderflow.Tables, servers);

        // Twice unrecorded, so that the small size is not the one that pays for compiling the routes.
        await Routes.MeasureAsync(orderflow);
        await Routes.MeasureAsync(orderflow);
        var small = await AtSizeAsync(orderflow, await growth.ToAsync(20_000), plan.Rounds, orders);
        var latency = await Latency.MeasureAsync(orderflow, latencyRate);
        var oneSku = await Throughput.MeasureAsync(orderflow, "one SKU", FewRounds, orders, new(OneSku: true));
        var large = await AtSizeAsync(orderflow, await growth.ToAsync(10 * small.Stored), plan.Rounds, orders);

        var gateway = await WithGatewayAsync(orderflow, orders);
        var hundred = await Throughput.MeasureAsync(orderflow, "100 lines", FewRounds, 60, new(Lines: 100, Clients: 4));
        var thousand = await Throughput.MeasureAsync(orderflow, "1,000 lines", FewRounds, 60, new(Lines: 1000, Clients: 4));
        var (peaks, idle) = (orderflow.Usage.PeakMegabytes(), await IdlePercentAsync(orderflow));
        var mail = await WithMailAsync(orderflow, plan);
        var traces = await WithTracesAsync(orderflow, plan, orders);
        return (new(small.Settled, latency), new(small, oneSku, hundred, thousand, large, peaks, idle, gateway, mail, traces));
    }

    private static async Task<AtSize> AtSizeAsync(Durable orderflow, int stored, int rounds, int orders)
    {
        var routes = await Routes.MeasureAsync(orderflow);
        return new(stored, await Throughput.MeasureAsync(orderflow, "settled", rounds, orders), routes);
    }

    private static async Task<double> IdlePercentAsync(Durable orderflow)
    {
        var before = orderflow.Usage.Cpu();
        await Task.Delay(IdleTime);
        var used = orderflow.Usage.CpuSince(before);
        return 100 * orderflow.Stack.Processes.Sum(process => used[process.Name]) / IdleTime.TotalMilliseconds;
    }

    private static async Task<Throughput> WithGatewayAsync(Durable orderflow, int orders)
    {
        orderflow.Door = Stack.Gateway;
        await Throughput.MeasureAsync(orderflow, "gateway warms up", rounds: 1, orders);
        var measured = await Throughput.MeasureAsync(orderflow, "with the gateway", FewRounds, orders);
        orderflow.Door = "Orders";
        return measured;
    }

    private static async Task<Throughput> WithMailAsync(Durable orderflow, Plan plan)
    {
        await orderflow.Stack["Notifications"].RestartAsync(("Notifications__HoldMail", "false"));
        orderflow.SendsMail = true;
        var measured = await Throughput.MeasureAsync(orderflow, "with mail sent", FewRounds, plan.OrdersAt(await Throughput.WarmUpAsync(orderflow, plan)));
        orderflow.SendsMail = false;
        return measured;
    }

    private static async Task<Throughput> WithTracesAsync(Durable orderflow, Plan plan, int orders)
    {
        await Task.WhenAll(Stack.Services.Select(service => orderflow.Stack[service].RestartAsync(
            ("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", $"{orderflow.Stack.Traces.Url}/v1/traces"), ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"))));
        await Throughput.WarmUpAsync(orderflow, plan);
        var measured = await Throughput.MeasureAsync(orderflow, "with traces exported", FewRounds, orders);

        // An exporter that falls behind drops spans, which would pass for speed.
        var traces = await orderflow.Tables.ListAsync(
            "Orders", $"SELECT trace_id FROM orders WHERE status = 'Shipped' ORDER BY order_id DESC LIMIT {orders}", row => row.GetString(0));
        foreach (var trace in traces.Where((_, index) => index % 20 == 0))
        {
            await Eventually.GetAsync(
                () => Task.FromResult(orderflow.Stack.Traces.Of(trace).Count(span => span.Name.StartsWith("process ", StringComparison.Ordinal))),
                deliveries => deliveries == 20,
                TimeSpan.FromSeconds(15));
        }

        return measured;
    }
}
