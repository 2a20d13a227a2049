namespace Orderflow.Inventory;

public sealed partial record Reservation
{
    public IReadOnlyList<StockReturned>? Returns { get; init; }

    public static Outcome<Reservation> Restock(Reservation? reservation, OrderReturnReceived received, IRows stock)
    {
        var known = reservation ?? Blank(received);
        if (known.Returns?.Any(booked => booked.ReturnId == received.ReturnId) == true)
        {
            return Outcome.Unchanged(known);
        }

        var goods = received.Lines.Where(units => received.RestockAt is not null && stock.Find<StockItem>(units.Sku) is { Tracked: true });
        var news = new StockReturned(known.OrderId, received.ReturnId, [.. goods.Select(units => new Allotment(units.Sku, units.Quantity, received.RestockAt))]);
        return known.Become(known.With(news), stock, news);
    }

    private Reservation With(StockReturned booked) => this with { Returns = [.. Returns ?? [], booked] };
}
