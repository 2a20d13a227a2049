namespace Orderflow.Billing;

/// <summary>Stripe's minor units, which are not always those of ISO 4217.</summary>
public static class StripeAmount
{
    /// <summary>Null if Stripe cannot express the amount exactly.</summary>
    public static long? Of(decimal amount, string currency)
    {
        var (factor, step) = UnitsOf(currency);
        return amount * factor % step == 0 ? (long)(amount * factor) : null;
    }

    /// <summary>Rounds up to an amount that Stripe can express.</summary>
    public static long AtLeast(decimal amount, string currency)
    {
        var (factor, step) = UnitsOf(currency);
        return (long)Math.Ceiling(amount * factor / step) * step;
    }

    public static decimal Read(long units, string currency) =>
        Currency.Of(currency).Pad((decimal)units / UnitsOf(currency).Factor);

    /// <summary>Stripe takes an amount times <c>Factor</c>, and that must be a multiple of <c>Step</c>.</summary>
    private static (int Factor, int Step) UnitsOf(string currency) => currency switch
    {
        "BIF" or "CLP" or "DJF" or "GNF" or "JPY" or "KMF" or "KRW" or "MGA"
            or "PYG" or "RWF" or "VND" or "VUV" or "XAF" or "XOF" or "XPF" => (1, 1),
        "ISK" or "UGX" => (100, 100),
        "BHD" or "JOD" or "KWD" or "OMR" or "TND" => (1000, 10),
        _ => (100, 1),
    };
}
