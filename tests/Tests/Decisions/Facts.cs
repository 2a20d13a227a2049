using Orderflow.Contracts;

namespace Orderflow.Tests.Decisions;

/// <summary>The events of one order: 2 + 3 mugs, a lamp and postage.</summary>
internal static class Facts
{
    public static readonly Guid Id = Guid.Parse("019b3f00-0000-7000-8000-000000000001");

    public static readonly OrderPlaced Placed = new(
        Id, 1, 60.00m, "GBP", "1001", new(null, "Example Buyer", "buyer@example.com"),
        new("Example Buyer", "12 Mill Lane", null, "Leeds", null, "LS1 4AP", "GB"),
        [new("MUG", "Mug", 2, 7.50m, 15.00m), new("LAMP", null, 1, 20.00m, 20.00m), new("MUG", "Mug", 3, 7.00m, 21.00m), new("POST", null, 1, 4.00m, 4.00m)],
        0.00m, 0.00m, 0.00m, "pm_card_visa", new(2026, 1, 2, 3, 4, 5, TimeSpan.Zero));

    public static readonly OrderConfirmed Confirmed = new(Id, 2, 60.00m, "GBP");
    public static readonly OrderCancellationRequested CancellationRequested = new(Id, 3, 60.00m, "GBP");
    public static readonly OrderCancelled Cancelled = new(Id, 4, 60.00m, "GBP", CancellationReasons.Requested);
    public static readonly OrderShipped Shipped = new(Id, 3, 60.00m, "GBP", "Example Post", "TRACK1");
}
