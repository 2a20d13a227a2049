namespace Orderflow.Storefronts;

/// <summary>The discount and the tax that belong to one line, or to the shipping. The rate is in percent.</summary>
public sealed record DiscountAndTax(decimal Discount, decimal Tax, decimal? TaxRate)
{
    /// <summary>
    /// Returns null if the values cannot be read. The order is still placed, and Orders then divides its totals among
    /// the lines by their amounts.
    /// </summary>
    public static DiscountAndTax? TryRead(Func<DiscountAndTax?> read)
    {
        try
        {
            return read()?.ShareOf(1, 1);
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return null;
        }
    }

    /// <summary>
    /// The single tax rate of a part that has these taxes. Rates usually add up, as a state's and a county's do. But
    /// shipping may be taxed partly at one rate and partly at another, and then it has no single rate.
    /// </summary>
    /// <param name="net">The part's price after its discount, and without its tax.</param>
    public static decimal? RateOf(IReadOnlyList<decimal?> rates, decimal tax, decimal net)
    {
        if (rates.Count == 0 || rates.Contains(null))
        {
            return null;
        }

        var sum = rates.Sum(rate => rate!.Value);
        var allowedForRounding = (0.01m * rates.Count) + Math.Abs(tax / 50);
        var doRatesAddUp = rates.Count == 1 || Math.Abs((net * sum / 100) - tax) <= allowedForRounding;
        return doRatesAddUp ? sum : null;
    }

    /// <summary>Adds up several shipping lines. Returns null if there are none, or if one is unknown.</summary>
    public static DiscountAndTax? Sum(IReadOnlyList<DiscountAndTax?> parts)
    {
        var known = parts.OfType<DiscountAndTax>().ToList();
        if (known.Count < parts.Count || known is [])
        {
            return null;
        }

        var rate = known.Select(part => part.TaxRate).Distinct().ToList() is [var only] ? only : null;
        return TryRead(() => new(known.Sum(part => part.Discount), known.Sum(part => part.Tax), rate));
    }

    public DiscountAndTax ShareOf(decimal units, decimal of)
    {
        decimal Share(decimal amount) => of <= 0 ? 0 : Normalize(amount * Math.Clamp(units / of, 0, 1));

        return new(Share(Discount), Share(Tax), TaxRate is { } rate ? Normalize(rate) : null);
    }

    /// <summary>
    /// Removes trailing zeros. Copies are compared as JSON, and a webhook says "10.00" where the API says "10.0".
    /// </summary>
    private static decimal Normalize(decimal number) => Math.Round(number, 6) / 1.000000000000000000000000000m;
}
