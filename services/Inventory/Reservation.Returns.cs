namespace Orderflow.Inventory;

public sealed partial record Reservation
{
    public IReadOnlyList<StockReturned>? Returns { get; init; }

    public static Outcome<Reservation> Restock(Reservation? reservation, OrderReturnReceived received, IRows stock)
    {
        var known = reservation ?? Blank(received);
        if (known.Returns?.Any(returned => returned.ReturnId == received.ReturnId) == true)
        {
            return Outcome.Unchanged(known);
        }

        var restocked = received.Lines
            .Where(units => received.RestockAt is not null && stock.Find<StockItem>(units.Sku) is { Tracked: true })
            .Select(units => new Allotment(units.Sku, units.Quantity, received.RestockAt));
        var returned = new StockReturned(known.OrderId, received.ReturnId, [.. restocked]);
        return known.ChangeTo(known.With(returned), stock, returned);
    }

    private Reservation With(StockReturned returned) => this with { Returns = [.. Returns ?? [], returned] };
}
