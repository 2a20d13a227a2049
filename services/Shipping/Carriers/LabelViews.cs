namespace Orderflow.Shipping;

public sealed record CarrierView(CarrierName Name);

public sealed record RateView(string Carrier, string Service, decimal Amount, string Currency, int? DeliveryDays);

public sealed record RatesView(IReadOnlyList<RateView> Items, IReadOnlyList<string> Messages)
{
    public static RatesView Of(Offer offer)
    {
        var items = offer.Ranked()
            .Select(rate => new RateView(rate.Carrier, rate.Service, rate.Amount, rate.Currency, rate.DeliveryDays));
        return new([.. items], offer.Messages);
    }
}

public sealed record LabelView(
    Guid Id,
    Guid OrderId,
    int Parcel,
    LabelStatus Status,
    string? Carrier,
    string? Service,
    string? TrackingNumber,
    string? LabelUrl,
    string? TrackingUrl,
    string? TrackingStatus,
    decimal? Amount,
    string? Currency,
    string? Error,
    DateTimeOffset AskedAt)
{
    public static LabelView Of(PostageLabel label) => new(
        label.Id,
        label.OrderId,
        label.Parcel,
        label.Status,
        label.Rate?.Carrier,
        label.Rate?.Service,
        label.TrackingNumber,
        label.LabelUrl,
        label.TrackingUrl,
        label.TrackingStatus,
        label.Rate?.Amount,
        label.Rate?.Currency,
        label.Error,
        label.AskedAt);
}

public sealed record LabelsView(IReadOnlyList<LabelView> Items);
