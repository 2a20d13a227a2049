namespace Orderflow.Shipping;

/// <summary>Who dispatches a shipment that is ready: the sandbox carrier, or the warehouse through the API.</summary>
public enum DispatchMode { Sandbox, Manual }

public enum CarrierName { Sandbox, Easypost }

public sealed class ShippingSettings
{
    /// <summary>Always <c>Manual</c> with a real carrier, which only takes what a packer has packed.</summary>
    public DispatchMode Dispatch { get => Carrier == CarrierName.Sandbox ? field : DispatchMode.Manual; set; }

    /// <summary>Who sells labels.</summary>
    public CarrierName Carrier { get; set; }
}
