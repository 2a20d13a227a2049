namespace Orderflow.Shipping;

/// <summary>Shipping's own copy of one of Inventory's locations, to print and to send from.</summary>
public sealed record KnownLocation(string Code, string Name, Address? Address, DateTimeOffset ChangedAt) : Row
{
    public override object Key => Code;

    public static Outcome Learn(StockLocationChanged news, IRows rows) =>
        rows.Find<KnownLocation>(news.Code)?.ChangedAt >= news.At ? Outcome.Nothing : new Outcome<KnownLocation>(new(news.Code, news.Name, news.Address, news.At));
}
