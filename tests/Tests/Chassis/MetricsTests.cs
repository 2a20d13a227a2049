using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Orders;
using Orderflow.Tests.Decisions;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Chassis;

public class MetricsTests(TestBed bed)
{
    [Fact]
    public async Task The_outbox_age_is_that_of_its_oldest_event()
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { });
        var age = service.Services.GetServices<PolledGauge>().Single(reading => reading.Gauge.Name == "orderflow.outbox.age");
        Assert.Equal(0, await age.ReadAsync(service.Services));

        await service.Services.GetServices<IHostedService>().OfType<Relay>().Single().StopAsync(TestContext.Current.CancellationToken);
        await service.ReadAsync(db => db.Database.ExecuteSqlRawAsync(
            "INSERT INTO outbox (id, type, order_id, created_at, body) VALUES (gen_random_uuid(), 'stuck', gen_random_uuid(), now() - interval '1 hour', '')"));

        Assert.InRange(await age.ReadAsync(service.Services), 3590, 3900);
    }

    [Fact]
    public void Time_to_ship_is_recorded_when_an_order_ships_and_only_then()
    {
        ConcurrentQueue<double> recorded = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, self) =>
        {
            if (instrument.Name == "orderflow.orders.time_to_ship")
            {
                self.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<double>((_, seconds, _, _) => recorded.Enqueue(seconds));
        listener.Start();
        var (order, parcel) = (OrderDecisionTests.Confirmed with { PlacedAt = Clock.Now.AddHours(-1) }, new ShipmentDispatched(Facts.Id, "Example Post", "TRACK1"));

        TimeToShip.Record(Order.Handle(order, parcel));
        TimeToShip.Record(Order.Handle(Order.Handle(order, parcel).State, parcel));

        Assert.InRange(Assert.Single(recorded), 3600, 3900);
    }
}
