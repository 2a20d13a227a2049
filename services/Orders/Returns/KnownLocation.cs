namespace Orderflow.Orders;

/// <summary>One of Inventory's locations. A return can be restocked only at a location that Orders knows.</summary>
public sealed record KnownLocation(string Code) : Row
{
    public override object Key => Code;

    public static Outcome Record(StockLocationChanged location, IRows rows) =>
        new Outcome<KnownLocation>(rows.Find<KnownLocation>(location.Code) ?? new(location.Code));
}
