namespace Orderflow.Shipping;

public sealed record BookParcel(Guid OrderId, int Parcel = 1) : Intent(OrderId);

/// <summary>A carrier that takes every parcel at once and never delivers by itself.</summary>
public sealed class SandboxCarrier(ShippingSettings settings) : IPerformer<BookParcel>
{
    public Task<Func<IRows, Outcome>> PerformAsync(BookParcel intent, CancellationToken cancellation)
    {
        var trackingNumber = TrackingNumberOf(intent);
        var answer = intent.Answer<Shipment>(shipment =>
            shipment.Leave(intent.Parcel, "Sandbox Post", trackingNumber, settings.Dispatch));
        return Task.FromResult(answer);
    }

    /// <summary>Made from the random end of the order's id, so that a repeated booking gets the same number.</summary>
    private static string TrackingNumberOf(BookParcel intent)
    {
        var endOfId = intent.OrderId.ToString("N")[^14..].ToUpperInvariant();
        return intent.Parcel == 1 ? $"SBX{endOfId}" : $"SBX{endOfId}-{intent.Parcel}";
    }
}
