using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Mailing;

/// <summary>The order of <see cref="Facts"/> in two parcels. Its postage is a fee, which goes into none.</summary>
internal static class Split
{
    public static readonly OrderPlaced Placed = Facts.Placed with { Lines = [.. Facts.Placed.Lines.Select(line => line with { RequiresShipping = line.Sku != "POST" })] };

    public static readonly ShipmentParcelDispatched First = Parcel(1, before: [], new(0, "MUG", 1, "main"), new(0, "MUG", 1, "north"), new(2, "MUG", 1, "main"));

    public static readonly ShipmentParcelDispatched Second = Parcel(2, First.Lines, new(1, "LAMP", 1, "main"), new(2, "MUG", 2, "main"));

    public static readonly OrderShipped Shipped = Facts.Shipped with { TrackingNumber = Second.TrackingNumber, Tally = Second.Tally };

    /// <summary>As a restored Notifications is told it.</summary>
    public static Story StoryOf(IEnumerable<IEvent> heard, IReadOnlyList<IEvent> missed) =>
        new([.. heard.Concat(missed).Select(fact => Envelope.Around(fact, "test", Clock.Now, Cause.Command(), []))], missed);

    private static ShipmentParcelDispatched Parcel(int number, IReadOnlyList<PickedUnits> before, params PickedUnits[] lines) =>
        new(Facts.Id, number, "Example Post", $"EX-{number}", lines, new(number, [.. before, .. lines], [], [], number));
}
