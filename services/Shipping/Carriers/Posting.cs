namespace Orderflow.Shipping;

public sealed record Size(decimal LengthCm, decimal WidthCm, decimal HeightCm);

/// <summary>One line of a customs declaration. The weight and the value are totals for all its units.</summary>
public sealed record CustomsItem(
    string Description,
    string Sku,
    int Quantity,
    decimal Grams,
    decimal Value,
    string Currency,
    string? HsTariffNumber,
    string OriginCountry);

/// <summary>All that a carrier is told about a parcel. <c>Customs</c> is empty unless it crosses a border.</summary>
public sealed record Posting(Address From, Address To, long Grams, Size? Size, IReadOnlyList<CustomsItem> Customs)
{
    // Military post and the territories have US addresses, and still pass customs.
    private static readonly string[] OverseasRegions = ["AA", "AE", "AP", "AS", "GU", "MP", "PR", "VI"];

    /// <summary>Throws a refusal that names what is missing. Only an estimate may guess a free item's value.</summary>
    public static Posting Of(
        Shipment shipment, IReadOnlyList<PickedUnits> units, LabelRequest request, IRows rows, bool isEstimate = false)
    {
        var order = shipment.Consignment!;
        if (order.Delivery != Deliveries.Ship)
        {
            throw Conflict("The buyer picks this order up, so it needs no label.");
        }

        var from = SenderOf(units, rows);
        var weights = units.Select(part => WeightOf(part, shipment.Allocation)).ToList();
        var firstUnknown = weights.IndexOf(0);
        var areAllKnown = firstUnknown < 0;
        if (request.WeightGrams is null && !areAllKnown)
        {
            var name = order.Lines[units[firstUnknown].Line].Name();
            throw Invalid(
                "weightGrams", $"Enter the parcel's weight. {name} had no weight in the stock when it was reserved.");
        }

        var grams = request.WeightGrams ?? weights.Sum();
        if (!PassesCustoms(from, order.ShipTo))
        {
            return new(from, order.ShipTo, grams, request.Size(), Customs: []);
        }

        // The declared items may not weigh more than their parcel, so they share its weight.
        var shares = areAllKnown ? weights : units.Select(part => (long)part.Quantity).ToList();
        var gramsPerShare = (decimal)grams / shares.Sum();
        List<CustomsItem> customs = [];
        foreach (var (part, share) in units.Zip(shares))
        {
            var given = request.Customs?.FirstOrDefault(line => line.Line == part.Line);
            customs.Add(Declare(order, part, gramsPerShare * share, given, from, isEstimate));
        }

        return new(from, order.ShipTo, grams, request.Size(), customs);
    }

    /// <summary>In grams. It is 0 if the SKU had no weight when the units were reserved.</summary>
    private static long WeightOf(PickedUnits units, Allocation? allocation)
    {
        long gramsPerUnit = allocation?.WeightGrams.GetValueOrDefault(units.Sku) ?? 0;
        return gramsPerUnit * units.Quantity;
    }

    private static Address SenderOf(IReadOnlyList<PickedUnits> units, IRows rows)
    {
        var locations = units.Select(part => part.Location).Distinct().ToList();
        if (locations is not [var code])
        {
            var codes = string.Join(", ", locations);
            throw Invalid(
                "location", $"Is required, because a label leaves from one place. These units are at: {codes}.");
        }

        return rows.Find<KnownLocation>(code)?.Address
            ?? throw Conflict($"The location {code} has no address to send from. Give it one under Locations.");
    }

    private static bool PassesCustoms(Address from, Address to)
    {
        var isOverseas = to.Country == "US" && OverseasRegions.Contains(to.Region, StringComparer.OrdinalIgnoreCase);
        return from.Country != to.Country || isOverseas;
    }

    private static CustomsItem Declare(
        Consignment order, PickedUnits units, decimal grams, CustomsLine? given, Address from, bool isEstimate)
    {
        if (order.Currency is null)
        {
            throw Conflict("The parcel passes customs, and its order was planned by a version that kept no prices. "
                + "Buy this label at the carrier, and record the dispatch.");
        }

        var line = order.Lines[units.Line];
        var currency = Currency.Of(order.Currency);
        var unitValue = given?.UnitValue ?? line.UnitPrice ?? 0;
        var value = currency.Round(unitValue * units.Quantity);
        if (value <= 0 && !isEstimate)
        {
            throw Invalid(
                "customs",
                $"A customs value is needed for {line.Name()}, because customs takes no item that is worth nothing.");
        }

        return new(
            Description: line.Description ?? line.Sku,
            line.Sku,
            units.Quantity,
            grams,
            Value: value > 0 ? value : 1,
            currency.Code,
            given?.HsTariffNumber,
            OriginCountry: given?.OriginCountry?.ToUpperInvariant() ?? from.Country);
    }

    private static RefusalException Conflict(string detail) => new(Refusal.Conflict(detail));

    private static RefusalException Invalid(string field, string problem) => new(Refusal.Invalid(field, problem));
}
