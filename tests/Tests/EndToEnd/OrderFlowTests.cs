using System.Net;
using Orderflow.Cli.Api;

namespace Orderflow.Tests.EndToEnd;

public sealed class OrderFlowTests(TestBed bed) : SharedStackTest(bed)
{
    [Fact]
    public async Task An_order_ships_and_the_buyer_gets_two_mails_in_text_and_html()
    {
        var (mug, tea) = (await NewSkuAsync(5), await NewSkuAsync(5));
        var order = await PlaceAsync(OrderOf(new Line(mug, 2, 7.50m, "Blue mug"), new Line(tea, 1, 4.20m, "Green tea")) with { ShippingAmount = 3.95m });

        var tracking = (await ShipsAsync(order)).Shipments[0].TrackingNumber!;

        Assert.Equal(23.15m, order.Total);
        var mails = Stack.Mailbox.To(Email);
        Assert.Equal(2, mails.Count);
        Assert.Single(mails, mail => mail.Text.Contains(tracking) && mail.Html.Contains(tracking));
        Assert.All(mails.SelectMany(mail => new[] { mail.Text, mail.Html }), body =>
        {
            Assert.Contains("Blue mug", body);
            Assert.Contains("Green tea", body);
            Assert.Contains("23.15", body);
        });
    }

    [Fact]
    public async Task Markup_in_a_name_or_a_description_stays_text_in_the_mail()
    {
        var request = OrderOf(new Line(await NewSkuAsync(1), 1, 1m, "<marquee>Mug</marquee>"));
        const string name = "<blink>Example</blink> & Co";

        await ShipsAsync(await PlaceAsync(request with { Customer = new(Email, name), ShipTo = request.ShipTo! with { Name = name } }));

        Assert.Equal(2, Stack.Mailbox.To(Email).Count);
        Assert.All(Stack.Mailbox.To(Email), mail =>
        {
            Assert.Contains(name, mail.Text);
            Assert.Contains(name, WebUtility.HtmlDecode(mail.Html));
            Assert.DoesNotContain("<blink>", mail.Html);
            Assert.DoesNotContain("<marquee>", mail.Html);
        });
    }

    [Theory]
    [InlineData("pm_card_visa_chargeDeclined")]
    [InlineData("a_token_nobody_issued")]
    public async Task A_declined_card_cancels_the_order_and_frees_its_stock(string token)
    {
        var file = await IsCancelledAsync(await PlaceAsync(OrderOf(await NewSkuAsync(3), 2, token)), "payment_declined");

        Assert.Equal("declined", file.Payments[0].Status);
        Assert.Empty(file.Charges);
        Assert.Single(Stack.Mailbox.To(Email), mail => mail.Text.Contains("declined") && mail.Html.Contains("declined"));
    }

    [Fact]
    public async Task One_short_line_reserves_nothing_and_is_named()
    {
        var (plenty, scarce) = (await NewSkuAsync(10), await NewSkuAsync(1));

        var file = await IsCancelledAsync(await PlaceAsync(OrderOf(new Line(plenty, 1, 1m), new Line(scarce, 2, 1m))), "out_of_stock");

        Assert.Equal("rejected", file.Reservations[0].Status);
        Assert.Equal([scarce], file.Reservations[0].ShortSkus);
    }

    [Fact]
    public async Task A_sku_in_another_letter_case_is_unknown()
    {
        var sku = await NewSkuAsync(10);

        await IsCancelledAsync(await PlaceAsync(OrderOf(sku.ToLowerInvariant())), "unknown_sku");
    }

    [Fact]
    public async Task A_free_order_ships_with_no_card()
    {
        var file = await ShipsAsync(await PlaceAsync(OrderOf(new Line(await NewSkuAsync(1), 1, 0m)) with { Payment = null }));

        Assert.Equal(0m, file.Order.Total);
        Assert.Empty(file.Charges);
    }

    [Fact]
    public async Task An_order_paid_elsewhere_ships_with_no_call_to_the_provider()
    {
        var file = await ShipsAsync(await PlaceAsync(OrderOf(await NewSkuAsync(1), 1, "external")));

        Assert.Equal(7.50m, file.Payments[0].CapturedAmount);
        Assert.Empty(file.Charges);
    }

    [Fact]
    public async Task A_lost_payment_reply_charges_once()
    {
        var file = await ShipsAsync(await PlaceAsync(OrderOf(await NewSkuAsync(2), 2, "sandbox_lost_reply")));

        Assert.Equal(15m, Assert.Single(file.Charges).Amount);
    }

    [Fact]
    public async Task The_demo_catalogue_ships_a_first_order()
    {
        var file = await ShipsAsync(await PlaceAsync(OrderOf(new Line("MUG-BLUE", 2, 7.50m), new Line("POSTAGE", 1, 3m))));

        Assert.Equal(18m, file.Charges[0].Amount);
    }

    [Fact]
    public async Task A_shipped_order_cannot_be_cancelled()
    {
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));
        await ReachesAsync(order, "shipped");

        Assert.Equal(HttpStatusCode.Conflict, (await CancelAsync(order)).Status);
        await ShipsAsync(order);
    }
}
