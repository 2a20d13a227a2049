using Orderflow.Cli.Api;
using Spectre.Console;

namespace Orderflow.Cli;

/// <summary>Posts one order for each way that an order can end.</summary>
public static class Demo
{
    private const string Plenty = "DEMO-MUG";
    private const string SoldOut = "DEMO-LAMP";

    private static readonly Story[] Stories =
    [
        new("A card that works", Plenty, "pm_card_visa", "shipped"),
        new("The provider's first answer is lost", Plenty, "sandbox_lost_reply", "shipped"),
        new("A card that is declined", Plenty, "pm_card_visa_chargeDeclined", "cancelled (payment_declined)"),
        new("A product that is sold out", SoldOut, "pm_card_visa", "cancelled (out_of_stock)"),
        new("A product that does not exist", "DEMO-UNKNOWN", "pm_card_visa", "cancelled (unknown_sku)"),
        new("The buyer cancels while the bank is slow", Plenty, "sandbox_slow", "cancelled (requested)", Cancel: true),
    ];

    public static async Task<bool> RunAsync(OrderflowClient api, IAnsiConsole console, TimeSpan patience)
    {
        await api.RequireHealthyAsync();
        // Products of its own, so that the demo ends the same way whatever the catalogue holds.
        await api.PutStockAsync(Plenty, 1000, "Demo mug");
        await api.PutStockAsync(SoldOut, 0, "Demo lamp");

        var allAsExpected = true;
        foreach (var story in Stories)
        {
            var order = await PlayAsync(api, story, patience);
            var outcome = order.CancellationReason is { } reason ? $"{order.Status} ({reason})" : order.Status;
            var asExpected = outcome == story.Outcome;
            allAsExpected &= asExpected;

            console.Say($"{story.Title}: {outcome}{(asExpected ? "" : $", but expected {story.Outcome}")}", asExpected ? "green" : "red");
            console.Say($"  order  {new Uri(api.Address, $"orders/{order.Id}")}");
            console.Say($"  trace  {order.TraceUrl ?? order.TraceId}");
        }

        return allAsExpected;
    }

    private static async Task<Order> PlayAsync(OrderflowClient api, Story story, TimeSpan patience)
    {
        var order = await api.PlaceAsync(NewOrder.Example(new Line(story.Sku, 2, 7.50m)) with { Payment = new(story.Token) });
        if (story.Cancel)
        {
            await api.PostAsync($"orders/{order.Id}/cancel");
        }

        var deadline = DateTime.UtcNow + patience;
        while (!order.HasEnded() && DateTime.UtcNow < deadline)
        {
            await Task.Delay(100);
            order = await api.OrderAsync(order.Id);
        }

        return order;
    }

    private sealed record Story(string Title, string Sku, string Token, string Outcome, bool Cancel = false);
}
