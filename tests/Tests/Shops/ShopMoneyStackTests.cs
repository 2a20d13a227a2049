using Orderflow.Cli.Api;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Shops;

/// <summary>
/// A mug at 100 with a tenth off and 19% tax, a book at 100 with 7%, and shipping at 4.95 with 0.95 off and 19%.
/// </summary>
[Collection(StorefrontStackTests.Connecting)]
public sealed class ShopMoneyStackTests(TestBed bed) : SharedStackTest(bed)
{
    private readonly Shelf _shelf = new();

    [Theory]
    [InlineData("shopify", true, "107.10 107.00 4.76", "7.00")]
    [InlineData("shopify", false, "107.10 107.00 4.76", "7.00")]
    [InlineData("shopify with tax included", false, "90.00 100.00 4.00", "6.54")]
    [InlineData("woocommerce", true, "107.10 107.00 4.76", "7.00")]
    public async Task Each_line_has_its_own_discount_and_tax_by_webhook_or_by_poll(
        string kind, bool withWebhooks, string paid, string addedTax)
    {
        await using var shop = await OpenAsync(kind);
        shop.Fake.Webhooks.Fate = () => withWebhooks ? [TimeSpan.Zero] : [];
        var (sold, order) = await SellAsync(shop);

        var json = (await Api.GetAsync($"orders/{order.Id}")).Json();
        var lines = json["lines"]!.AsArray();
        Assert.Equal(paid, $"{lines[0]!["paidAmount"]} {lines[1]!["paidAmount"]} {json["shippingPaidAmount"]}");
        Assert.Equal("19 7 19", $"{lines[0]!["taxRate"]} {lines[1]!["taxRate"]} {json["shippingTaxRate"]}");

        shop.Fake.Edit(sold, line: 1, quantity: 2);
        var added = await Eventually.GetAsync(() => shop.OrderAsync(sold, "+2"), found => found is not null);
        Assert.Single(added!.Lines);
        Assert.Equal(addedTax, (string?)(await Api.GetAsync($"orders/{added.Id}")).Json()["taxAmount"]);
    }

    [Theory]
    [InlineData("shopify")]
    [InlineData("woocommerce")]
    public async Task A_return_is_refunded_once_whether_the_shop_refunds_it_afterwards_or_before(string kind)
    {
        await using var shop = await OpenAsync(kind);
        var (sold, order) = await SellAsync(shop);
        Task<Payment?> RefundsAreAsync(params Refund[] refunds) =>
            Eventually.GetAsync(
                () => Api.PaymentAsync(order.Id), payment => payment?.Refunds.SequenceEqual(refunds) == true);

        await ReturnAsync(order, line: 1);
        await RefundsAreAsync(new Refund("pending", 107m, AwaitsStaff: true));
        shop.Fake.Refund(sold, line: 1, quantity: 1);
        await RefundsAreAsync(new Refund("succeeded", 107m));

        shop.Fake.Refund(sold, line: 0, quantity: 1);
        await RefundsAreAsync(new("succeeded", 107m), new("succeeded", 107.10m));
        await ReturnAsync(order, line: 0);

        // Only the shipping was left to refund for the second return.
        var settled = await RefundsAreAsync(new("succeeded", 107m), new("succeeded", 107.10m), new("failed", 4.76m));
        Assert.Equal(214.10m, settled!.RefundedAmount);
        await Eventually.GetAsync(
            () => Api.ListAsync<Discrepancy>("discrepancies"),
            listed => listed.All(found => found.OrderId != order.Id));
    }

    private async Task ReturnAsync(Order order, int line)
    {
        var request = new { lines = new[] { new { line, quantity = 1 } } };
        var opened = (await Api.PostAsync($"orders/{order.Id}/returns", request)).Read<Return>();
        (await Api.PostAsync($"returns/{opened.Id}/receive", new { restock = false, refund = true })).EnsureSuccess();
    }

    private Task<ConnectedShop> OpenAsync(string kind)
    {
        FakeShop fake = kind == "woocommerce"
            ? new FakeWooCommerce(_shelf)
            : new FakeShopify(_shelf) { RestoreRate = 1000, TaxesIncluded = kind != "shopify" };
        (fake.ShippingDiscount, fake.ShippingTaxPercent) = (0.95m, 19);
        return ConnectedShop.OpenAsync(Api, fake, Unique(fake.Kind));
    }

    private async Task<(FakeOrder Sold, Order Ours)> SellAsync(ConnectedShop shop)
    {
        var sold = shop.Fake.Sell(
            [(await ListAsync(shop, discount: 10, tax: 19), 1), (await ListAsync(shop, discount: 0, tax: 7), 1)]);
        await Eventually.TrueAsync(() => Task.FromResult(sold.IsFulfilled));
        return (sold, (await shop.OrderAsync(sold))!);
    }

    private async Task<FakeProduct> ListAsync(ConnectedShop shop, decimal discount, decimal tax)
    {
        var sku = Unique("SKU");
        _shelf.Receive(sku, 5);
        await Api.PutStockAsync(sku, 5);
        var product = shop.Fake.List(sku, 5, price: 100);
        (product.DiscountPercent, product.TaxPercent) = (discount, tax);
        return product;
    }
}
