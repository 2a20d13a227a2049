namespace Orderflow.Shipping;

public sealed record BookParcel(Guid OrderId, int Parcel = 1) : Intent(OrderId);

/// <summary>A carrier that takes every parcel at once and never delivers by itself.</summary>
public sealed class SandboxCarrier(ShippingSettings settings) : IPerformer<BookParcel>
{
    public Task<Func<IRows, Outcome>> PerformAsync(BookParcel intent, CancellationToken cancellation)
    {
        // From the random end of the order's id, so that a repeated booking gets the same number.
        var trackingNumber = "SBX" + intent.OrderId.ToString("N")[^14..].ToUpperInvariant() + (intent.Parcel == 1 ? "" : $"-{intent.Parcel}");
        return Task.FromResult(intent.Answer<Shipment>(shipment => shipment.Leave(intent.Parcel, "Sandbox Post", trackingNumber, settings.Dispatch)));
    }
}
