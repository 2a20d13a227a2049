using System.Text.Json;
using Orderflow.Chassis;
using Orderflow.Harness;
using Orderflow.Orders;
using Orderflow.Storefronts;
using static Orderflow.Tests.Shops.SaleBench;

namespace Orderflow.Tests.Shops;

/// <summary>The discount and tax of each line of a connected shop's order.</summary>
public sealed class DiscountAndTaxTests
{
    private const string Shopify = """
        {
          "id": 1, "name": "#1001", "created_at": "2026-03-02T12:00:00Z", "financial_status": "paid", "currency": "EUR",
          "taxes_included": false,
          "total_price": "290.95", "total_tax": "35.95", "total_discounts": "55.00",
          "shipping_address": { "name": "Test Buyer", "address1": "1 Test Street", "city": "Testville",
            "country_code": "DE" },
          "shipping_lines": [
            { "price": "10.00", "discount_allocations": [{ "amount": "5.00" }],
              "tax_lines": [{ "title": "VAT", "price": "0.95", "rate": 0.19 }] }],
          "line_items": [
            { "id": 1, "sku": "MUG", "quantity": 2, "price": "100.00", "total_discount": "0.00",
              "discount_allocations": [{ "amount": "30.00" }, { "amount": "20.00" }],
              "tax_lines": [{ "title": "VAT", "price": "28.00", "rate": 0.19 }] },
            { "id": 2, "sku": "BOOK", "quantity": 1, "price": "100.00",
              "discount_allocations": [], "tax_lines": [{ "title": "VAT", "price": "7.00", "rate": 0.07 }] }]
        }
        """;

    // What format 2 stored for a paid order. It has no figures.
    private const string StoredByFormat2 = """
        {
          "id": "1", "number": "#1001", "createdAt": "2026-03-02T12:00:00Z", "updatedAt": "2026-03-02T12:00:00Z",
          "status": "paid", "fulfilment": "none",
          "details": {
            "customer": { "id": null, "name": "Test Buyer", "email": "" }, "note": null,
            "shipTo": { "name": "Test Buyer", "line1": "1 Test Street", "line2": null, "city": "Testville",
              "region": null, "postalCode": null, "country": "DE" }
          },
          "delivery": "ship", "shippingMethod": null, "currency": "EUR", "shipping": "10", "tax": "35.95",
          "discount": "55", "total": "290.95",
          "lines": [
            { "id": "1", "sku": "MUG", "description": null, "quantity": "2", "unitPrice": "100",
              "requiresShipping": true, "unfulfilled": null },
            { "id": "2", "sku": "BOOK", "description": null, "quantity": "1", "unitPrice": "100",
              "requiresShipping": true, "unfulfilled": null }],
          "pricesIncludeTax": false, "isTest": false, "customStatus": null, "lacksRefunds": false, "flaw": null
        }
        """;

    private static readonly JsonElement Recorded = JsonElement.Parse(
        File.ReadAllText(
            Path.Combine(Repository.Root, "tests", "Tests", "Shops", "Files", "woocommerce-partial-refund.json")));

    [Theory]
    [InlineData("", "178.00@19 107.00@7 + 5.95@19")]
    [InlineData(""" "taxes_included": true, "total_price": "255.00" """, "150.00@19 100.00@7 + 5.00@19")]
    [InlineData(""" "total_price": "297.95" """, "178.00@19 107.00@7 7.00 + 5.95@19")]
    [InlineData(
        """
        "line_items.0.current_quantity": 1, "current_total_price": "201.95", "current_total_tax": "21.95",
        "current_total_discounts": "30.00"
        """,
        "89.00@19 107.00@7 + 5.95@19")]
    [InlineData(
        """
        "line_items.1.tax_lines": [{ "title": "State", "price": "6.00", "rate": 0.06 },
          { "title": "City", "price": "1.00", "rate": 0.01 }]
        """,
        "178.00@19 107.00@7 + 5.95@19")]
    [InlineData(
        """
        "shipping_lines.0.tax_lines": [{ "title": "VAT", "price": "0.80", "rate": 0.19 },
          { "title": "VAT", "price": "0.15", "rate": 0.07 }]
        """,
        "178.00@19 107.00@7 + 5.95")]
    public void A_shopify_line_costs_what_its_own_figures_say(string edits, string paid) =>
        Assert.Equal(paid, Paid(After(Received(edits)).Placed));

    [Theory]
    [InlineData(""" "line_items.0.tax_lines.0.price": "99.00" """, "173.97 111.98 + 5.00")]
    [InlineData(""" "line_items.0.discount_allocations.0.amount": "500.00" """, "191.33@19 88.67@7 + 10.95@19")]
    [InlineData(""" "line_items.0.discount_allocations.0.amount": "90.00" """, "191.33@19 88.67@7 + 10.95@19")]
    [InlineData(""" "line_items.0.tax_lines.0.price": "much" """, "190.00 95.00 + 5.95@19")]
    public void Figures_that_disagree_with_the_totals_are_left_out_and_hold_up_no_order(string edits, string paid)
    {
        var placed = After(Received(edits)).Placed;

        Assert.Equal((290.95m, paid), (placed.Total, Paid(placed)));
    }

    [Fact]
    public void Orders_takes_any_figures_at_the_shops_total()
    {
        for (var seed = 0; seed < 3000; seed++)
        {
            var random = new Random(seed);
            decimal Amount() =>
                random.Next(4) == 0 ? 0 : random.Next(-300, 3000) / (random.Next(3) == 0 ? 1000m : 100m);
            DiscountAndTax? Figures() => random.Next(8) == 0 ? null : new(Amount() / 4, Amount() / 8, Amount() * 50);
            ShopLine Priced(string id, decimal price) =>
                Line(id, random.Next(1, 4)) with { UnitPrice = price, Figures = Figures() };

            var copy = Copy(0, Priced("a", Math.Abs(Amount())), Priced("b", Amount())) with
            {
                Shipping = Amount(),
                ShippingFigures = Figures(),
                Tax = Amount(),
                Discount = Amount(),
                Total = random.Next(9000) / 100m,
                PricesIncludeTax = random.Next(2) == 0,
            };
            var grown = copy with
            {
                UpdatedAt = copy.UpdatedAt.AddSeconds(1),
                Lines = [.. copy.Lines, Priced("c", 5)],
                Total = copy.Total + 6,
            };

            Assert.Equal([copy.Total, 6], After(copy).Receive(grown).Ours.Select(order => order.Total));
        }
    }

    [Fact]
    public void Units_that_are_added_later_bring_their_own_tax()
    {
        var grown = Received("""
            "updated_at": "2026-03-02T13:00:00Z", "line_items.1.quantity": 3, "line_items.1.tax_lines.0.price": "21.00",
            "total_price": "504.95", "total_tax": "49.95"
            """);

        var added = After(Received("")).Receive(grown).Placed;

        Assert.Equal((14m, "214.00@7 + 0.00"), (added.TaxAmount, Paid(added)));
    }

    [Fact]
    public void A_sale_that_format_2_stored_is_neither_placed_nor_refunded_again_once_its_figures_are_read()
    {
        var bench = After(JsonSerializer.Deserialize<ShopOrder>(StoredByFormat2, Json.Options)!)
            .Ship("1", 2)
            .Ship("2", 1);
        var before = bench.Ours.ToList();

        bench.Receive(Received(""), isRead: true);

        Assert.Equal(7m, bench.Sale!.Order.Lines[1].Figures!.Tax);
        Assert.Equal(before, bench.Ours);
        Assert.Equal("187.30 93.65 + 10.00", Paid(bench.Placed));
        Assert.IsType<RefundStep.Done>(new RefundPlan(bench.Sale.Order, bench.Ours).Next());
    }

    [Fact]
    public void A_unit_that_woocommerce_refunds_is_credited_at_the_shops_figure()
    {
        var paid = PayloadEdits.Edited(
            Recorded.At("order").GetRawText(), """ "refunds": [], "date_modified_gmt": "2026-12-25T03:04:05" """);
        var bench = After(WooCommerceOrders.Of(paid, []), ShopKind.Woocommerce);
        Assert.Equal("27.97@20 + 5.94@20", Paid(bench.Placed));

        bench.Receive(WooCommerceOrders.Of(Recorded.At("order"), Recorded.List("refunds")), isRead: true);

        Assert.Equal(24.59m, Assert.Single(bench.Ours).Owed);
    }

    [Fact]
    public void A_woocommerce_order_that_comes_in_partly_refunded_has_the_tax_that_is_left()
    {
        var placed =
            After(WooCommerceOrders.Of(Recorded.At("order"), Recorded.List("refunds")), ShopKind.Woocommerce).Placed;

        Assert.Equal(
            (24.59m, 4.10m, 0m, "18.65@20 + 5.94@20"),
            (placed.Total, placed.TaxAmount, placed.DiscountAmount, Paid(placed)));
    }

    private static ShopOrder Received(string edits) => ShopifyOrders.OfWebhook(PayloadEdits.Edited(Shopify, edits));

    /// <summary>What is paid for each line, and after the plus for the shipping, each with its rate.</summary>
    private static string Paid(OrderContent content)
    {
        static string Part(decimal? paid, decimal? rate) => rate is null ? $"{paid:F2}" : $"{paid:F2}@{rate}";

        var lines = content.Lines.Select(line => Part(line.PaidAmount, line.TaxRate));
        return $"{string.Join(' ', lines)} + {Part(new PriceBreakdown(content).PaidForShipping, content.ShippingTaxRate)}";
    }
}
