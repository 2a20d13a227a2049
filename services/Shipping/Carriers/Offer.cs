namespace Orderflow.Shipping;

public sealed record Rate(string Id, string Carrier, string Service, decimal Amount, string Currency, int? DeliveryDays);

/// <summary>Why no label was sold. Only <c>IsAddress</c> blames the buyer's address.</summary>
public sealed record LabelFault(string Reason, bool IsAddress = false);

public sealed record Tracking(string Id, string Status, string? Url);

/// <summary>A label that has been paid for.</summary>
public sealed record Postage(Rate Rate, string TrackingNumber, string? LabelUrl, Tracking? Tracking);

/// <summary>EasyPost's record of one parcel. It sells at most one label for each. <c>Messages</c> come from carriers that gave no rate.</summary>
public sealed record Offer(string Id, IReadOnlyList<Rate> Rates, IReadOnlyList<string> Messages, Postage? Postage)
{
    /// <summary>Cheapest first within each currency, and then fastest.</summary>
    public IEnumerable<Rate> Ranked() => Rates.OrderBy(rate => rate.Currency, StringComparer.Ordinal).ThenBy(rate => rate.Amount).ThenBy(rate => rate.DeliveryDays ?? int.MaxValue);

    /// <summary>The cheapest rate of those asked for, or why there is none.</summary>
    public (Rate? Rate, LabelFault? Fault) Choose(string? carrier, string? service) => Ranked().Where(rate => Fits(rate.Carrier, carrier) && Fits(rate.Service, service)).ToList() switch
    {
        [] when Rates is [] => (null, new($"No carrier has a rate for this parcel. {string.Join(' ', Messages)}".Trim(), Messages.Any(EasyPostError.NamesRecipient))),
        [] => (null, new($"There is no such rate. There are: {string.Join(", ", Ranked().Select(rate => $"{rate.Carrier} {rate.Service}"))}.")),
        var fitting when fitting[0].Currency != fitting[^1].Currency => (null, new("The rates are in several currencies, so none is the cheapest. Name a carrier and a service.")),
        var fitting => (fitting[0], null),
    };

    private static bool Fits(string offered, string? wanted) => wanted is null || offered.Equals(wanted, StringComparison.OrdinalIgnoreCase);
}
