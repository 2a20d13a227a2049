using Orderflow.Harness;

namespace Orderflow.Tests.EndToEnd;

public sealed class TraceTests(TestBed bed) : SharedStackTest(bed)
{
    private static readonly string[] Observers = ["billing", "inventory", "notifications", "shipping"];

    [Fact]
    public async Task One_order_is_one_trace_with_the_four_observers_side_by_side_under_the_publish()
    {
        var order = (await ShipsAsync(await PlaceAsync(OrderOf(await NewSkuAsync(1))))).Order;

        // Each process exports in its own time, so the trace is whole once its last hops are in and no span lacks its parent.
        var spans = await Eventually.GetAsync(
            () => Task.FromResult(Stack.Traces.Of(order.TraceId!)),
            seen => Observers.All(observer => seen.Any(span => span.Name == "process order.placed" && Is(span, observer)))
                && Observers[..3].All(observer => seen.Any(span => span.Name == "process order.shipped" && Is(span, observer)))
                && seen.All(span => span.ParentId == "" || seen.Any(parent => parent.Id == span.ParentId)));

        Assert.Contains("/orders", Assert.Single(spans, span => span.ParentId == "").Raw);
        var publish = Assert.Single(spans, span => span.Name == "publish order.placed");
        Assert.All(Observers, observer => Assert.Equal(
            publish.Id, Assert.Single(spans, span => span.Name == "process order.placed" && Is(span, observer)).ParentId));
        Assert.Equal($"http://localhost:16686/trace/{order.TraceId}", order.TraceUrl);
        Assert.All([Email, "Example Street", "pm_card_visa"], (string secret) => Assert.DoesNotContain(spans, span => span.Raw.Contains(secret)));
    }

    private static bool Is(TraceSpan span, string service) => span.Service.EndsWith(service, StringComparison.OrdinalIgnoreCase);
}

public sealed class TraceEndpointTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public async Task Traces_go_to_an_endpoint_of_their_own_and_a_stop_sends_the_last()
    {
        await Stack["Orders"].RestartAsync(
            ("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", $"{Stack.Traces.Url}/v1/traces"), ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"), ("OTEL_BSP_SCHEDULE_DELAY", "600000"));
        await Stack.StartAllAsync();

        var order = (await DispatchAndAuditAsync(await PlaceAsync(OrderOf(await NewSkuAsync(1))))).Order;
        await Stack["Orders"].StopAsync();

        Assert.Contains(Stack.Traces.Of(order.TraceId!), span => span.Name == "publish order.shipped");
    }
}
