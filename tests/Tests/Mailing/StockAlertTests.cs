using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Notifications;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Mailing;

public class StockAlertTests
{
    private static readonly StockLow Low = new(Guid.NewGuid(), "MUG", "Blue mug", 2, 3);

    [Fact]
    public async Task Staff_get_one_mail_for_an_event_that_comes_twice_and_nothing_is_announced()
    {
        await using var server = new FussyMailServer(SmtpSecurity.None);

        var desk = await AlertAsync(new(), server, "staff@example.com", Low, Low);
        await AlertAsync(desk, server, "staff@example.com", Low);

        Assert.Matches(@"(?s)Subject: Low stock: MUG\r\n.*MUG \(Blue mug\) is low in stock.*Available: 2", Assert.Single(server.Received).Source);
        Assert.Empty(desk.Announced);
        Assert.Empty(desk.All<Correspondence>());
    }

    [Fact]
    public void With_no_staff_address_there_is_no_mail_not_even_when_the_event_comes_again_later()
    {
        var desk = new Desk();

        desk.Apply(StockAlert.Raise(Low, desk, new()));
        desk.Apply(StockAlert.Raise(Low, desk, new() { StaffEmail = "staff@example.com" }));

        Assert.Empty(desk.Intended);
    }

    [Fact]
    public async Task An_alert_that_is_refused_for_good_is_listed_until_a_later_one_goes_through()
    {
        await using var server = new FussyMailServer(SmtpSecurity.None);

        var desk = await AlertAsync(new(), server, "550@example.com", Low);
        var listed = Assert.Single(desk.All<Discrepancy>());
        await AlertAsync(desk, server, "staff@example.com", Low with { OrderId = Guid.NewGuid() });

        Assert.Equal(("alert_not_sent", null, "MUG is low: 2 available."), (listed.Kind, listed.OrderId, listed.Says["inventory"]));
        Assert.Empty(desk.Listed);
    }

    private static async Task<Desk> AlertAsync(Desk desk, FussyMailServer server, string staff, params StockLow[] events)
    {
        var (shop, before) = (new ShopSettings { StaffEmail = staff }, desk.Intended.Count);
        using var smtp = new SmtpConnections(server.Settings, TimeProvider.System);
        Array.ForEach(events, low => desk.Apply(StockAlert.Raise(low, desk, shop)));
        foreach (var call in desk.Intended.Skip(before).Cast<SendStockAlert>().ToList())
        {
            desk.Apply((await new StockAlertSender(shop, smtp).PerformAsync(call, CancellationToken.None))(desk));
        }

        return desk;
    }
}
