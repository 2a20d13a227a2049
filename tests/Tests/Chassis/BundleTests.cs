using Orderflow.Chassis;
using Orderflow.Harness;
using Orderflow.Tests.Decisions;
using Orderflow.Tests.EndToEnd;
using Orderflow.Tests.Observing;
using RabbitMQ.Client;

namespace Orderflow.Tests.Chassis;

public sealed class BundleTests(TestBed bed) : SharedStackTest(bed)
{
    private readonly TestBed _bed = bed;

    [Fact]
    public async Task A_batch_reaches_the_journal_as_a_bundle_and_an_observer_of_everything_one_by_one()
    {
        await using var service = await TestObserver.StartAsync(_bed, observe => observe.ObserveEverything(heard => rows =>
            rows.With<TimesHandled>(heard.OrderId, tally => heard.Type == "shipment.planned"
                ? new Outcome<TimesHandled>(TimesHandled.Next(tally, heard.OrderId)) : Outcome.Nothing)));
        Guid[] ids = [Guid.NewGuid(), Guid.NewGuid(), Guid.NewGuid()];

        await service.Writer.WriteAsync(_ => new() { Parts = [.. ids.Select(id => new Part(new() { Events = [new Orderflow.Contracts.ShipmentPlanned(id)] }, null))] }, CancellationToken.None);

        await Task.WhenAll(ids.Select(id => service.HandlesAsync(id)));
        await Task.WhenAll(ids.Select(id => Eventually.GetAsync(() => Api.ListAsync<SeenEvent>($"orders/{id}/events"), events => events is [{ Type: "shipment.planned" }])));
    }

    [Fact]
    public async Task The_sieve_holds_back_bundled_events_alone_once_the_bypass_of_version_one_is_gone()
    {
        var token = TestContext.Current.CancellationToken;
        var address = await (await _bed.ServersAsync()).CreateVirtualHostAsync("sieve");
        await using var connection = await new ConnectionFactory { Uri = new(address) }.CreateConnectionAsync(token);
        await using var channel = await connection.CreateChannelAsync(new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true), token);
        await Bundles.DeclareSieveAsync(channel, token);
        await channel.QueueDeclareAsync(Bundles.Reader, durable: true, exclusive: false, autoDelete: false, cancellationToken: token);
        await channel.QueueBindAsync(Bundles.Reader, Bundles.Reader, "", cancellationToken: token);
        await channel.ExchangeBindAsync(Bundles.Reader, "Orderflow.Contracts:IEvent", "", cancellationToken: token);
        async Task<uint> ArriveAsync(string key)
        {
            await channel.BasicPublishAsync("Orderflow.Contracts:IEvent", key, "{}"u8.ToArray(), token);
            return await channel.QueuePurgeAsync(Bundles.Reader, token);
        }

        Assert.Equal((1u, 1u), (await ArriveAsync(Bundles.RoutingKey), await ArriveAsync("")));
        await Bundles.RemoveBypassAsync(channel, token);
        Assert.Equal((0u, 1u, 1u), (await ArriveAsync(Bundles.RoutingKey), await ArriveAsync(""), await ArriveAsync("a publisher's own")));
    }

    [Fact]
    public void A_bundle_gives_back_each_envelope_and_the_span_that_published_it()
    {
        var sent = new[] { Facts.Placed, (Orderflow.Contracts.IEvent)Facts.Shipped }.Select(fact => Envelope.Around(fact, "orders", Clock.Now, Cause.Command(), [])).ToList();

        var unpacked = Bundles.Unpack(Bundles.Pack(Guid.NewGuid(), [(sent[0].ToBytes(), "first"), (sent[1].ToBytes(), null)]));

        Assert.Equal(sent.Select(envelope => envelope.ToBytes()), unpacked.Select(one => one.Envelope.ToBytes()));
        Assert.Equal(["first", null], unpacked.Select(one => one.TraceParent));
    }
}
