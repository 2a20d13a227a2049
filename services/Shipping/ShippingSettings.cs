namespace Orderflow.Shipping;

/// <summary>Who dispatches a shipment that is ready: the sandbox carrier, or the warehouse through the API.</summary>
public enum DispatchMode { Sandbox, Manual }

public sealed class ShippingSettings
{
    public DispatchMode Dispatch { get; set; }
}
