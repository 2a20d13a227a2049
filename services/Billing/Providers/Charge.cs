namespace Orderflow.Billing;

/// <summary>A provider, and its id for one payment.</summary>
public sealed record Charge(ProviderName Provider, string Id);

/// <summary>Gives a charge to the first order that names it. No other order may use it or release its hold.</summary>
public sealed record ChargeClaim(string Id, Guid OrderId) : Row
{
    public override object Key => Id;
}
