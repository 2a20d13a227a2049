using Orderflow.Cli.Api;
using Spectre.Console;

namespace Orderflow.Cli;

/// <summary>Posts one order for each way that an order can end.</summary>
public static class Demo
{
    private const string InStock = "DEMO-MUG";
    private const string SoldOut = "DEMO-LAMP";

    private static readonly Scenario[] Scenarios =
    [
        new("A card that works", InStock, "pm_card_visa", "shipped"),
        new("The provider's first answer is lost", InStock, "sandbox_lost_reply", "shipped"),
        new("A card that is declined", InStock, "pm_card_visa_chargeDeclined", "cancelled (payment_declined)"),
        new("A product that is sold out", SoldOut, "pm_card_visa", "cancelled (out_of_stock)"),
        new("A product that does not exist", "DEMO-UNKNOWN", "pm_card_visa", "cancelled (unknown_sku)"),
        new("The buyer cancels while the bank is slow", InStock, "sandbox_slow", "cancelled (requested)", Cancel: true),
    ];

    public static async Task<bool> RunAsync(OrderflowClient api, IAnsiConsole console, TimeSpan timeout)
    {
        await api.RequireHealthyAsync();
        // The demo uses its own products, so that its results do not depend on the catalogue.
        await api.PutStockAsync(InStock, 1000, "Demo mug");
        await api.PutStockAsync(SoldOut, 0, "Demo lamp");

        var allAsExpected = true;
        foreach (var scenario in Scenarios)
        {
            var order = await PlaceAndWaitAsync(api, scenario, timeout);
            var outcome = order.CancellationReason is { } reason ? $"{order.Status} ({reason})" : order.Status;
            var asExpected = outcome == scenario.Outcome;
            allAsExpected &= asExpected;

            var mismatch = asExpected ? "" : $", but expected {scenario.Outcome}";
            console.Say($"{scenario.Title}: {outcome}{mismatch}", asExpected ? "green" : "red");
            console.Say($"  order  {new Uri(api.Address, $"orders/{order.Id}")}");
            console.Say($"  trace  {order.TraceUrl ?? order.TraceId}");
        }

        return allAsExpected;
    }

    private static async Task<Order> PlaceAndWaitAsync(OrderflowClient api, Scenario scenario, TimeSpan timeout)
    {
        var request = NewOrder.Example(new Line(scenario.Sku, 2, 7.50m)) with { Payment = new(scenario.Token) };
        var order = await api.PlaceAsync(request);
        if (scenario.Cancel)
        {
            await api.PostAsync($"orders/{order.Id}/cancel");
        }

        var deadline = DateTime.UtcNow + timeout;
        while (!order.HasEnded() && DateTime.UtcNow < deadline)
        {
            await Task.Delay(100);
            order = await api.OrderAsync(order.Id);
        }

        return order;
    }

    private sealed record Scenario(string Title, string Sku, string Token, string Outcome, bool Cancel = false);
}
