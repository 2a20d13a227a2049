namespace Orderflow.Orders;

/// <summary>
/// What the buyer paid for each line and for the shipping. A line costs its amount, minus its own discount, plus its
/// own tax if tax is added. Vouchers, and the rest of the order's discount and tax, belong to no line. They are shared
/// in proportion to the lines' amounts. The shares are whole minor units, and add up exactly to the total.
/// </summary>
public sealed class PriceBreakdown
{
    private readonly OrderContent _order;
    private readonly Currency _currency;
    private readonly decimal[] _paid;
    private readonly decimal[] _tax;
    private readonly TaxPart _shipping;

    public PriceBreakdown(OrderContent order)
    {
        _order = order;
        _currency = Currency.Of(order.Currency);
        var weights = WeightsOf(order.Lines);

        // A discount that exceeds the goods has paid for some of the shipping.
        var shippingPrice = PriceOf(order.ShippingAmount, order.ShippingDiscountAmount, order.ShippingTaxAmount);
        var shippingPaid = weights.Sum() == 0 ? order.Total : Math.Min(shippingPrice, order.Total);
        var shippingTax = Math.Min(order.ShippingTaxAmount ?? 0, order.TaxAmount);
        var shippingTaxPaid = Math.Min(shippingTax, shippingPaid);
        _shipping = new(order.ShippingTaxRate, _currency.Pad(shippingPaid), _currency.Pad(shippingTaxPaid));

        var ownPrices = order.Lines
            .Select(line => IsVoucher(line) ? 0 : PriceOf(line.Amount, line.DiscountAmount, line.TaxAmount));
        _paid = AdjustToSum([.. ownPrices], order.Total - shippingPaid, weights);

        var ownTaxes = order.Lines.Select(line => IsVoucher(line) ? 0 : line.TaxAmount ?? 0);
        var taxes = AdjustToSum([.. ownTaxes], order.TaxAmount - shippingTax, weights);

        // With a voucher, the buyer may pay less for a line than the line's tax.
        _tax = [.. taxes.Zip(_paid, Math.Min)];
    }

    public decimal PaidForShipping => _shipping.Gross;

    /// <summary>A voucher has no share of its own. It lowers the shares of the other lines.</summary>
    public static bool IsVoucher(OrderLine line) => line.UnitPrice < 0;

    public decimal PaidFor(int line) => _paid[line];

    /// <summary>The order's total, split by tax rate.</summary>
    public IReadOnlyList<TaxPart> TotalByTaxRate() =>
        _order.Lines.Select((line, index) => OfUnits(index, line.Quantity)).Append(_shipping).ByRate();

    /// <summary>What the buyer does not owe, split by tax rate.</summary>
    /// <param name="cancelled">How many units of a line are cancelled.</param>
    /// <param name="refunded">How many units of a line are returned for a refund.</param>
    public IReadOnlyList<TaxPart> CreditByTaxRate(Func<int, int> cancelled, Func<int, int> refunded)
    {
        var goods = _order.Lines.Select((_, index) => OfUnits(index, cancelled(index) + refunded(index)));
        var packed = _order.Lines.Index().Where(line => IsPacked(line.Item)).ToList();
        var nothingLeaves = packed is not [] && packed.TrueForAll(line => cancelled(line.Index) == line.Item.Quantity);
        return (nothingLeaves ? goods.Append(_shipping) : goods).ByRate();
    }

    /// <summary>If every line is free and there is still something to pay, each unit gets the same share.</summary>
    private static decimal[] WeightsOf(IReadOnlyList<OrderLine> lines)
    {
        var hasPrices = lines.Any(line => line.Amount > 0);
        decimal WeightOf(OrderLine line) => hasPrices ? line.Amount : line.Quantity;

        return [.. lines.Select(line => IsVoucher(line) ? 0 : WeightOf(line))];
    }

    private bool IsPacked(OrderLine line) =>
        _order.Delivery != Deliveries.None && line.RequiresShipping && !IsVoucher(line);

    private decimal PriceOf(decimal amount, decimal? discount, decimal? tax) =>
        amount - (discount ?? 0) + (_order.PricesIncludeTax ? 0 : tax ?? 0);

    /// <summary>
    /// Raises or lowers the lines' own figures until they add up to the sum. A line that would fall below zero stops
    /// at zero, and the rest is taken from the other lines.
    /// </summary>
    private decimal[] AdjustToSum(decimal[] own, decimal sum, decimal[] weights)
    {
        var figures = own;
        while (true)
        {
            var adjustments = _currency.Split(sum - figures.Sum(), weights);
            var adjusted = figures.Zip(adjustments, decimal.Add).ToArray();
            if (Array.TrueForAll(adjusted, figure => figure >= 0))
            {
                return adjusted;
            }

            figures = Array.ConvertAll(adjusted, figure => Math.Max(0, figure));

            // Only the lines that are above zero can be lowered further.
            weights = [.. weights.Zip(figures, (weight, figure) => figure > 0 ? weight : 0)];

            // A free line with tax of its own has no weight, so its figure serves as one.
            weights = weights.Sum() > 0 ? weights : figures;
        }
    }

    /// <summary>Rounds the units together, not one by one, so that all of a line's units add up to its share.</summary>
    private TaxPart OfUnits(int index, int units)
    {
        var line = _order.Lines[index];
        var gross = _currency.ShareOf(_paid[index], units, line.Quantity);
        var tax = _currency.ShareOf(_tax[index], units, line.Quantity);
        return new(line.TaxRate, gross, tax);
    }
}
