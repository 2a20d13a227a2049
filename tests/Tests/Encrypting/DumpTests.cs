using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;
using Orderflow.Tests.Observing;
using Orderflow.Tests.Shops;
using Orderflow.Tests.Webhooks;

namespace Orderflow.Tests.Encrypting;

[Collection(StorefrontStackTests.Connecting)]
public sealed class DumpTests(TestBed bed) : SharedStackTest(bed)
{
    private const string Token = "sandbox_slow";

    private readonly TestBed _bed = bed;

    [Fact]
    public async Task No_dump_shows_a_secret_of_an_unpaid_order_a_dead_letter_a_subscription_or_a_storefront()
    {
        var servers = await _bed.ServersAsync();
        var sku = await NewSkuAsync(100);
        var customer = Unique("cus_marked");
        var isFixed = false;
        Outcome<TimesHandled> FailUntilFixed(TimesHandled? count, OrderPlaced placed)
        {
            if (placed.Customer.Email == Email && !Volatile.Read(ref isFixed))
            {
                throw new InvalidOperationException("Out of order.");
            }

            var tokens = $"{placed.PaymentMethod} {placed.PaymentCustomer}";
            return new(TimesHandled.Next(count, placed.OrderId) with { Note = tokens });
        }

        await using var observer = await TestObserver.StartAsync(
            _bed, service => service.Observe<OrderPlaced, TimesHandled>(FailUntilFixed));
        await using var receiver = await Receiver.StartAsync(Receiver.Status(204));
        await using var shop = await ConnectedShop.OpenAsync(Api, new FakeWooCommerce(new()), Unique("woocommerce"));
        var subscription = await Subscriptions.CreateAsync(Api, new { receiver.Url, types = (string[])["stock.low"] });
        var rotated = (await Api.PostAsync($"subscriptions/{subscription.Id}/rotate-secret")).Read<SeenSubscription>();
        string[] secrets = [Token, customer, subscription.Secret!, rotated.Secret!, .. shop.Fake.Secrets];

        // The sandbox takes three seconds for this token. If the dump comes too late, the test tries another order.
        var order = Guid.Empty;
        var inBilling = await Eventually.GetAsync(
            async () =>
            {
                order = (await PlaceAsync(OrderOf(sku) with { Payment = new(Token) { Customer = customer } })).Id;
                await Eventually.GetAsync(() => Api.PaymentAsync(order), payment => payment is not null);
                return await Dump.FindAsync(
                    servers, [Stack.Databases["Billing"]], [$"AuthorizePayment\t{order}", .. secrets]);
            },
            found => found.Contains($"AuthorizePayment\t{order}"));
        var letters = await Eventually.GetAsync(
            () => Api.ListAsync<SeenLetter>($"dead-letters?observer={observer.Name}"),
            listed => listed.Any(parked => parked.Event?.Subject == order));
        var letter = letters.First(parked => parked.Event?.Subject == order);

        Assert.Single(inBilling);
        Assert.Equal([Email], await Dump.FindAsync(servers, Stack.Databases.Values, [Email, .. secrets]));

        Volatile.Write(ref isFixed, true);
        (await Api.PostAsync($"dead-letters/retry?observer={observer.Name}")).EnsureSuccess();
        await observer.HandlesAsync(letter.Event!.Subject);
        var handled = await observer.ReadAsync(db => db.Tallies.FindAsync(order).AsTask());
        Assert.Equal($"{Token} {customer}", handled!.Note);
        await Eventually.GetAsync(() => Api.PaymentAsync(order), payment => payment?.Status == "captured");
        await Subscriptions.DeleteAsync(Api, subscription);
    }

    [Fact]
    public async Task A_service_with_the_wrong_key_ends_with_one_line()
    {
        var started = await Command.RunAsync("dotnet", [Repository.Program("Billing")], new Dictionary<string, string>
        {
            ["ASPNETCORE_URLS"] = $"http://127.0.0.1:{Ports.Free()}",
            ["ConnectionStrings__Database"] = Stack.Databases["Billing"],
            ["ConnectionStrings__Broker"] = Stack.Broker,
            ["Access__Open"] = "true",
            ["Secrets__Keys"] = ColumnCipherTests.New,
        });

        Assert.Equal(78, started.ExitCode);
        Assert.Matches(
            "^Bad setting: Secrets__Keys lacks a key: the database of billing is encrypted with the key [0-9a-f]{16}. "
            + "Add that key. No data has been touched.\n$",
            started.Output);
    }
}
