using System.Globalization;
using System.Text.RegularExpressions;

namespace Orderflow.Orders;

/// <summary>
/// Reads the tax columns of Shopify's export. A tax has a name with its rate, such as "VAT 20%", and a value.
/// The taxes are either on each line's row, or on the first row for the whole order.
/// </summary>
internal sealed partial class ShopifyTaxes(OrderRequest request, OrderRows order)
{
    private static readonly Column Taxable = new(CellKind.Text, "Lineitem taxable") { IsExtra = true };

    private static readonly (Column Name, Column Value)[] TaxColumns =
    [
        .. Enumerable.Range(1, 5).Select(number => (
            new Column(CellKind.Text, $"Tax {number} Name") { IsExtra = true },
            new Column(CellKind.Amount, $"Tax {number} Value") { IsExtra = true })),
    ];

    private readonly Currency _currency = Currency.Of(request.Currency);

    public static IEnumerable<Column> Columns =>
        TaxColumns.SelectMany(tax => new[] { tax.Name, tax.Value }).Append(Taxable);

    public OrderRequest Itemise()
    {
        if (request.TaxAmount is not (> 0 and var total))
        {
            return request;
        }

        var byRow = order.Rows.Select(TaxesOn).ToList();
        var areOnEachRow = byRow.Skip(1).Any(taxes => taxes is not []) && byRow.Sum(Sum) <= total + request.Leeway();
        if (areOnEachRow)
        {
            return request.WithTaxes(byRow.ConvertAll(taxes => new PartTax(Sum(taxes), RateOf(taxes))));
        }

        // A lone tax is all of the order's tax, whether or not its value counts the shipping.
        var ofOrder = byRow[0] is [var only] ? [only with { Amount = total }] : byRow[0];
        var prices = TaxablePrices();
        if (new TaxMatcher(ofOrder, [.. prices, request.ShippingAmount ?? 0], request).Match() is { } parts)
        {
            return request.WithTaxes(parts[..^1], parts[^1]);
        }

        // It is still known that some lines are not taxed.
        var hasUntaxedLine = order.Rows.Any(row => !IsTaxable(row));
        return hasUntaxedLine && prices.Sum() > 0
            ? request.WithTaxes([.. _currency.Split(total, prices).Select(share => new PartTax(share, Rate: null))])
            : request;
    }

    private static bool IsTaxable(SheetRow row) => Cells.FlagOf(row.Raw(Taxable)) != false;

    private static decimal Sum(List<PartTax> taxes) => taxes.Sum(tax => tax.Amount);

    private static decimal? RateOf(List<PartTax> taxes) =>
        taxes is [] || taxes.Exists(tax => tax.Rate is null) ? null : taxes.Sum(tax => tax.Rate);

    private static decimal? RateIn(string name) => Percentage().Match(name) is { Success: true } match
        ? decimal.Parse(match.Groups["rate"].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
        : null;

    private List<PartTax> TaxesOn(SheetRow row) =>
    [
        .. TaxColumns
            .Select(tax => new PartTax(order.Number(row, tax.Value) ?? 0, RateIn(row.Raw(tax.Name))))
            .Where(tax => tax.Amount != 0),
    ];

    /// <summary>What each row costs after every discount, or zero if it is not taxable.</summary>
    private decimal[] TaxablePrices()
    {
        var prices = request.Lines.Take(order.Rows.Count)
            .Select(line => Math.Max(0, line.Amount(_currency) - (line.DiscountAmount ?? 0)))
            .ToList();
        var shared = _currency.Split(Math.Max(0, (request.DiscountAmount ?? 0) - request.DiscountOfParts()), prices);
        return [.. order.Rows.Select((row, index) => IsTaxable(row) ? Math.Max(0, prices[index] - shared[index]) : 0)];
    }

    [GeneratedRegex(@"(?<![0-9.,])(?<rate>[0-9]{1,2}([.,][0-9]{1,6})?)\s?%", RegexOptions.RightToLeft)]
    private static partial Regex Percentage();
}
