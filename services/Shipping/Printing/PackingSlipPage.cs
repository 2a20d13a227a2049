namespace Orderflow.Shipping.Printing;

/// <summary>It goes into the parcel, which may be a gift, so it has no prices.</summary>
public static class PackingSlipPage
{
    public static Html Of(PackingSlip slip, KnownLocation? from)
    {
        var (order, name) = (slip.Order, $"Order {slip.Name}{(slip.Parcel is { } number ? $", parcel {number}" : "")}");
        return Sheet.Of($"Packing slip: {name}", $"""
            <h1>Packing slip</h1>
            <p>{name}</p>
            <dl>
            {(order.Delivery == Deliveries.Pickup ? Fact("Picked up by", order.Collector ?? "The buyer") : Fact("Ship to", Lines(order.ShipTo)))}
            {Fact("From", from?.Address is { } sender ? Lines(sender) : from?.Name)}
            {Fact("Shipping method", order.ShippingMethod)}
            {(order.Note is null ? null : Html.Of($"""<div class="wide"><dt>Note</dt><dd>{order.Note}</dd></div>"""))}
            </dl>
            {Table("In this parcel", name, slip.Packed)}
            {(slip.Later is [] ? null : Table("To follow", name, slip.Later))}
            """);
    }

    private static Html? Fact(string name, string? text) => string.IsNullOrEmpty(text) ? null : Html.Of($"<div><dt>{name}</dt><dd>{text}</dd></div>");

    private static string Lines(Address to) =>
        string.Join('\n', new[] { to.Name, to.Company, to.Line1, to.Line2, to.City, to.Region, to.PostalCode, to.Country, to.Phone }.Where(part => !string.IsNullOrEmpty(part)));

    // The order's name is in the head, which every sheet repeats, so that a loose one finds its parcel.
    private static Html Table(string title, string name, IReadOnlyList<SlipLine> lines) => $"""
        <table aria-label="{title}">
        <colgroup><col class="sku"><col><col class="number"><col class="number"></colgroup>
        <thead>
        <tr><th class="title" colspan="4">{title} <span>· {name}</span></th></tr>
        <tr><th>SKU</th><th>Item</th><th class="number">Ordered</th><th class="number">Quantity</th></tr>
        </thead>
        <tbody>
        {lines.Select(Row)}
        </tbody>
        </table>
        """;

    private static Html Row(SlipLine units) =>
        $"""<tr><td class="sku">{units.Line.Sku}</td><td>{units.Line.Description}</td><td class="number">{units.Line.Quantity}</td><td class="number"><b>{units.Quantity}</b></td></tr>""";
}
