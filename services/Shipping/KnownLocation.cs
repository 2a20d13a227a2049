namespace Orderflow.Shipping;

/// <summary>Shipping's own copy of one of Inventory's locations. It is the sender on labels and slips.</summary>
public sealed record KnownLocation(string Code, string Name, Address? Address, DateTimeOffset ChangedAt) : Row
{
    public override object Key => Code;

    public static Outcome Update(StockLocationChanged change, IRows rows)
    {
        var isOutdated = rows.Find<KnownLocation>(change.Code)?.ChangedAt >= change.At;
        if (isOutdated)
        {
            return Outcome.Nothing;
        }

        return new Outcome<KnownLocation>(new(change.Code, change.Name, change.Address, change.At));
    }
}
