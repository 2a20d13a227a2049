namespace Orderflow.Shipping;

public sealed record BookParcel(Guid OrderId) : Intent(OrderId);

/// <summary>A carrier that takes every parcel at once and never delivers by itself. A real one performs the same intent.</summary>
public sealed class SandboxCarrier : IPerformer<BookParcel>
{
    public Task<Func<IRows, Outcome>> PerformAsync(BookParcel intent, CancellationToken cancellation)
    {
        // From the random end of the order's id, so that a repeated booking gets the same number.
        var trackingNumber = "SBX" + intent.OrderId.ToString("N")[^14..].ToUpperInvariant();
        return Task.FromResult(intent.Answer<Shipment>(shipment => shipment.Leave("Sandbox Post", trackingNumber)));
    }
}
