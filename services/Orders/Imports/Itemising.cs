namespace Orderflow.Orders;

/// <summary>The tax on one line or on the shipping, with its rate if that is known.</summary>
internal sealed record PartTax(decimal Amount, decimal? Rate);

/// <summary>
/// Adds figures from a shop's export to an order's lines. The order is paid, and its owner cannot edit the export.
/// So figures that disagree with the order's totals are left out, and those totals are shared by amount.
/// </summary>
internal static class Itemising
{
    /// <param name="discounts">One for each row. A line without a row, such as duties, is last and gets none.</param>
    public static OrderRequest WithDiscounts(this OrderRequest request, IReadOnlyList<decimal?> discounts)
    {
        var currency = Currency.Of(request.Currency);
        var lines = request.Lines.Select((line, index) =>
            discounts.ElementAtOrDefault(index) is > 0 and var discount
                ? line with { DiscountAmount = currency.Round(discount) }
                : line);
        return IfValid(request with { Lines = [.. lines], DiscountAmount = request.DiscountAmount ?? 0 }) ?? request;
    }

    /// <param name="taxes">One for each row.</param>
    /// <param name="shipping">If it is null, the shipping has the tax that the lines leave over.</param>
    public static OrderRequest WithTaxes(
        this OrderRequest request, IReadOnlyList<PartTax> taxes, PartTax? shipping = null)
    {
        var currency = Currency.Of(request.Currency);
        var lines = request.Lines.Select((line, index) =>
            taxes.ElementAtOrDefault(index) is { } tax
                ? line with { TaxAmount = currency.Round(tax.Amount), TaxRate = tax.Rate }
                : line);
        var itemised = request with { Lines = [.. lines], TaxAmount = request.TaxAmount ?? 0 };

        var leftOver = itemised.TaxAmount.Value - itemised.TaxOfParts();
        if (shipping is null && leftOver > itemised.Leeway() && leftOver < request.ShippingAmount)
        {
            shipping = new(leftOver, Rate: null);
        }

        if (shipping is { Amount: > 0 })
        {
            var amount = currency.Round(shipping.Amount);
            var rate = shipping.Rate ?? RateOfShipping(itemised, amount);
            itemised = itemised with { ShippingTaxAmount = amount, ShippingTaxRate = rate };
        }

        // With tax that no part accounts for, the rates would be reported with the wrong amounts.
        var isComplete = itemised.TaxAmount - itemised.TaxOfParts() <= itemised.Leeway();
        return (isComplete ? IfValid(itemised) : null) ?? request;
    }

    /// <summary>The rate of one of the lines, if that gives the shipping's tax.</summary>
    private static decimal? RateOfShipping(OrderRequest request, decimal tax)
    {
        var net = request.ShippingAmount - (request.PricesIncludeTax == true ? tax : 0);
        var minorUnit = Currency.Of(request.Currency).MinorUnit();
        return request.Lines
            .Select(line => line.TaxRate)
            .FirstOrDefault(rate => (net * rate / 100) - tax is { } gap && Math.Abs(gap) <= minorUnit);
    }

    private static OrderRequest? IfValid(OrderRequest request)
    {
        var errors = new FieldErrors();
        new AmountCheck(request, errors).Run();
        var rateRule = new TaxRateAttribute();
        return errors.Count == 0 && request.Lines.All(line => rateRule.IsValid(line.TaxRate)) ? request : null;
    }
}
