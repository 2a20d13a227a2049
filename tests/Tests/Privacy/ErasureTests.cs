using System.Net;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Orderflow.Chassis;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;
using Orderflow.Tests.Observing;
using Orderflow.Tests.Webhooks;

namespace Orderflow.Tests.Privacy;

/// <summary>This stack has no key, so a dump shows all that is stored.</summary>
public sealed class ErasureTests(Workshop workshop, TestBed bed) : WorkshopTest(workshop)
{
    private readonly MarkedBuyer _buyer = new();

    [Fact]
    public async Task An_erased_buyer_is_in_no_dump_or_log_and_does_not_come_back_while_the_books_and_another_buyer_stay()
    {
        var (sku, reference) = (await NewSkuAsync(20), Unique("ref"));
        byte[]? original = null;
        await using var crm = await ObserveAsync(service => service.Erase<TimesHandled>().Observe<OrderPlaced, TimesHandled>((tally, placed) =>
            new(TimesHandled.Next(tally, placed.OrderId) with { Note = placed.Customer.Name }, tally is null
                ? [new Greeted(placed.OrderId, $"Hello {placed.Customer.Name}", 1)] : [])));
        await using var fussy = await ObserveAsync(service => service.ObserveEverything(heard => _ =>
            heard is { Type: "order.placed" } && heard.Data.Contains($"{reference}\"") && (original = heard.ToBytes()) is not null ? throw new InvalidDataException($"No: {_buyer["buyer"]}") : Outcome.Nothing));
        Receiver? echo = null;
        await using var receiver = echo = await Receiver.StartAsync(http => Receiver.Status(400, echo!.Requests[^1].Event.Data["customer"]?["id"]?.ToString())(http));
        var subscription = await Subscriptions.CreateAsync(Api, new { receiver.Url, types = (string[])["order.placed"], filter = $"data.reference == '{reference}'" });
        var other = await PlaceAsync(OrderOf(sku));
        await DispatchAndAuditAsync(other);

        var (order, imported, file, returned) = await TradeAsync(sku, reference);
        await fussy.Services.GetRequiredService<Broker>().ResendAsync(crm.Name, Encoding.UTF8.GetBytes($"no event, from {_buyer.Email}"), null);
        await Eventually.GetAsync(() => Api.GetAsync("dead-letters"), letters => letters.Body.Contains(_buyer["buyer"]) && letters.Body.Contains("no event"));
        await Eventually.GetAsync(() => Subscriptions.ReadAsync(Api, subscription), seen => seen.LastError?.Contains(_buyer["id"]) == true);
        await Eventually.GetAsync(() => Api.GetAsync($"orders/{order.Id}/events"), events => events.Body.Contains("test.greeted"));
        string[] databases = [.. Stack.Databases.Values, crm.Database];
        Assert.Equal(_buyer.Values, await Dump.FindAsync(await bed.ServersAsync(), databases, _buyer.Values));

        var export = (await Api.PostAsync("data-exports", new { customerId = _buyer["id"] })).EnsureSuccess();
        Assert.DoesNotContain(_buyer.Values.Except([_buyer["cus"], _buyer["filed"]]), value => !export.Body.Contains(value));
        Assert.Equal("refunded", (string?)export.Json()["services"]!["notifications"]!["preferences"]![0]!["muted"]![0]);
        Assert.DoesNotContain(Email, export.Body);

        // It waits for the return and the open order, and then for a service that is paused.
        var asked = await Api.PostAsync("erasures", new { email = _buyer.Email.ToUpperInvariant() }, reference);
        var id = asked.Read<SeenErasure>().Id;
        Assert.Equal((HttpStatusCode.Accepted, id), (asked.Status, (await Api.PostAsync("erasures", new { email = _buyer.Email.ToUpperInvariant() }, reference)).Read<SeenErasure>().Id));
        await ErasureAsync(id, seen => seen.Status == "pending" && seen.OpenOrders.SequenceEqual([order.Id, imported.Id]));
        Assert.Equal(_buyer.Email, (await Api.OrderAsync(order.Id)).Customer!.Email);
        (await Api.PostAsync($"returns/{returned}/receive", new { restock = false, refund = true })).EnsureSuccess();
        await ErasureAsync(id, seen => seen.OpenOrders.SequenceEqual([imported.Id]));
        await SteerAsync("shipping", paused: true);
        (await CancelAsync(imported)).EnsureSuccess();
        await SteerAsync("billing", paused: true);
        await SteerAsync("shipping", paused: false);
        await ErasureAsync(id, seen => seen.Status == "pending" && seen.WaitingFor.SequenceEqual(["billing"]));
        await SteerAsync("billing", paused: false);
        var done = await ErasureAsync(id, seen => seen.Status == "done");

        Assert.Equal([order.Id, imported.Id], done.Orders);
        Assert.Equal(["billing", "inventory", "journal", "notifications", "orders", "shipping", crm.Name], done.Confirmed);
        Assert.Contains(fussy.Name, done.NotReached);
        Assert.Empty(await Dump.FindAsync(await bed.ServersAsync(), databases, _buyer.Values));

        // A late copy of the event for everyone, a replay, the same file and order again, and a correction.
        var heard = await crm.CountOfAsync(order.Id);
        foreach (var observer in (string[])["inventory", "billing", "shipping", "notifications", "journal", crm.Name, fussy.Name])
        {
            await crm.Services.GetRequiredService<Broker>().ResendAsync(observer, original!, null);
            (await Api.PostAsync($"observers/{observer}/replay", new { orderId = order.Id })).EnsureSuccess();
        }

        Assert.Equal(1, (int)(await UploadAsync("orders/imports", file)).Json()["unchanged"]!);
        Assert.Equal(order.Id, (await Api.PostAsync("orders", _buyer.OrderOf(sku, reference))).Read<Order>().Id);
        Assert.Equal(HttpStatusCode.Conflict, (await Api.PatchAsync($"orders/{order.Id}", new { customer = new { email = _buyer.Email } })).Status);
        (await Api.PostAsync($"payments/{order.Id}/refunds", new { amount = "1.00", reason = _buyer["goodwill"] })).EnsureSuccess();
        await crm.HandlesAsync(order.Id, heard + 2);

        var files = await AuditAsync(order with { RefundedByHand = 2 }, imported with { MustShip = false }, other);
        Assert.Empty(await Dump.FindAsync(await bed.ServersAsync(), databases, _buyer.Values));
        Assert.DoesNotContain(Stack.Processes.SelectMany(process => File.ReadLines(process.LogFile)), line => _buyer.Values.Any(line.Contains));
        Assert.Equal((22.50m, "GB", "", reference), (files[0].Order.Total, files[0].Order.ShipTo!.Country, files[0].Order.Customer!.Email, files[0].Order.Reference));
        Assert.Equal((Email, "1 Example Street", "EX-1042", null), (files[2].Order.Customer!.Email, files[2].Shipments[0].ShipTo!.Line1, files[2].Shipments[0].TrackingNumber, files[2].Order.ErasedAt));
        Assert.Contains(Email, (await Api.GetAsync($"orders/{other.Id}/events")).Body);
        Assert.Contains(await Api.ListAsync<SeenEvent>($"orders/{order.Id}/events"), seen => seen.Type == "test.greeted" && (int)seen.Data["times"]! == 1);

        await Subscriptions.DeleteAsync(Api, subscription);
        await RemoveAsync(crm, fussy);
    }

    [Theory]
    [InlineData("erasures", "{}", "Must have an email")]
    [InlineData("erasures", """{"email":"nobody"}""", "email")]
    [InlineData("data-exports", """{"customerId":" "}""", "Must have an email")]
    public async Task A_request_that_names_nobody_is_refused(string route, string body, string problem)
    {
        var reply = await Api.PostAsync(route, body);

        Assert.Equal(HttpStatusCode.BadRequest, reply.Status);
        Assert.Contains(problem, reply.Body);
    }

    /// <summary>An order that is corrected, loses a unit, ships, is refunded and has a return on its way; and an open one from a file.</summary>
    private async Task<(AcceptedOrder Order, AcceptedOrder Imported, string File, Guid Return)> TradeAsync(string sku, string reference)
    {
        var order = new AcceptedOrder((await Api.PostAsync("orders", _buyer.OrderOf(sku, reference), reference)).Read<Order>().Id, OrderOf(sku, 3) with { Reference = reference }, 22.50m);
        await ReadyToDispatchAsync(order);
        (await Api.PatchAsync($"orders/{order.Id}", new { shipTo = _buyer.AddressOf("second"), note = _buyer["newnote"] })).EnsureSuccess();
        (await Api.PostAsync($"orders/{order.Id}/cancellations", new { lines = new[] { new LineUnits(0, 1) }, reason = _buyer["unwanted"] })).EnsureSuccess();
        (await Api.PostAsync($"shipments/{order.Id}/dispatch", new { carrier = "Example Post", trackingNumber = _buyer["tracking"] })).EnsureSuccess();
        (await Api.PatchAsync($"shipments/{order.Id}", new { trackingNumber = _buyer["retracking"] })).EnsureSuccess();
        await Eventually.GetAsync(() => Api.PostAsync($"payments/{order.Id}/refunds", new { amount = "1.00", reason = _buyer["sorry"] }), reply => reply.Succeeded);
        var returned = (await Api.PostAsync($"orders/{order.Id}/returns", new { lines = new[] { new LineUnits(0, 1) }, reason = _buyer["rash"] })).Read<Return>().Id;
        await Eventually.GetAsync(() => Api.NotificationsAsync(order.Id), sent => sent.Count(each => each.Status == "sent") == 8);
        (await Api.PutAsync($"notifications/preferences/{_buyer.Email}", new { muted = (string[])["refunded"] })).EnsureSuccess();

        var file = $"reference,email,name,line1,city,country,currency,sku,quantity,unitPrice,paymentMethod\n{reference}-2,{_buyer.Email},{_buyer["filed"]},1 Example Street,Leeds,GB,GBP,{sku},1,7.50,pm_card_visa\n";
        (await UploadAsync("orders/imports", file, reference)).EnsureSuccess();
        var imported = await ImportedAsync($"{reference}-2", OrderOf(sku), 7.50m);
        await ReadyToDispatchAsync(imported);
        return (order, imported, file, returned);
    }

    private Task<TestObserver> ObserveAsync(Action<ServiceBuilder> observe) => TestObserver.StartAsync(bed, service => observe(service.WithHistory()), broker: Stack.Broker);

    private Task<SeenErasure> ErasureAsync(Guid id, Func<SeenErasure, bool> until, [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(until))] string condition = "") =>
        Eventually.GetAsync(async () => (await Api.GetAsync($"erasures/{id}")).Read<SeenErasure>(), until, condition: condition);

    private async Task SteerAsync(string observer, bool paused)
    {
        var pauses = Pauses();
        (await Api.PatchAsync($"observers/{observer}", new { paused })).EnsureSuccess();
        await Eventually.TrueAsync(() => Task.FromResult(!paused || Pauses() > pauses));

        int Pauses() => File.ReadLines(Stack.Processes.First(process => process.Name.Equals(observer, StringComparison.OrdinalIgnoreCase)).LogFile).Count(line => line.Contains("Paused"));
    }

    private async Task RemoveAsync(params TestObserver[] observers)
    {
        foreach (var observer in observers)
        {
            await observer.DisposeAsync();
            await Eventually.GetAsync(() => Api.DeleteAsync($"observers/{observer.Name}"), reply => reply.Succeeded);
            foreach (var letter in await Api.ListAsync<SeenLetter>($"dead-letters?observer={observer.Name}"))
            {
                await Api.DeleteAsync($"dead-letters/{letter.Id}");
            }
        }
    }
}
