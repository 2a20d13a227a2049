namespace Orderflow.Orders;

/// <summary>Checks that an order's figures add up. Where two of them disagree, the error names both.</summary>
internal sealed class AmountCheck(OrderRequest order, FieldErrors errors)
{
    private readonly Currency _currency = Currency.Of(order.Currency);

    public void Run()
    {
        var earlierErrors = errors.Count;
        foreach (var (index, line) in order.Lines.Index())
        {
            CheckLine($"lines[{index}]", line);
        }

        CheckDecimals("shippingDiscountAmount", order.ShippingDiscountAmount);
        CheckDecimals("shippingTaxAmount", order.ShippingTaxAmount);
        CheckPart(
            "the shipping",
            order.ShippingAmount ?? 0,
            ("shippingDiscountAmount", order.ShippingDiscountAmount),
            ("shippingTaxAmount", order.ShippingTaxAmount));

        // A wrong part also makes the sums wrong, and errors about the sums would only mislead.
        if (errors.Count > earlierErrors)
        {
            return;
        }

        CheckDecimals("shippingAmount", order.ShippingAmount);
        CheckDecimals("taxAmount", order.TaxAmount);
        CheckDecimals("discountAmount", order.DiscountAmount);
        CheckDecimals("total", order.Total);
        CheckSumOfParts("discountAmount", order.DiscountAmount, order.DiscountOfParts(), "discounts");
        CheckSumOfParts("taxAmount", order.TaxAmount, order.TaxOfParts(), "taxes");
        CheckTotal();
    }

    private void CheckLine(string path, LineRequest line)
    {
        var discountField = $"{path}.discountAmount";
        var taxField = $"{path}.taxAmount";
        CheckDecimals(discountField, line.DiscountAmount);
        CheckDecimals(taxField, line.TaxAmount);
        if (line.UnitPrice >= 0)
        {
            var amount = line.Amount(_currency);
            CheckPart("the line", amount, (discountField, line.DiscountAmount), (taxField, line.TaxAmount));
        }
        else if (line.DiscountAmount > 0)
        {
            errors.Add(discountField, "A voucher cannot have a discount.");
        }
        else if (line.TaxAmount > 0)
        {
            errors.Add(taxField, "A voucher lowers the tax, so its tax must be zero or negative.");
        }
    }

    private void CheckPart(
        string part, decimal amount, (string Field, decimal? Value) discount, (string Field, decimal? Value) tax)
    {
        var discounted = _currency.Pad(amount - (discount.Value ?? 0));
        if (discounted < 0)
        {
            var given = _currency.Pad(discount.Value ?? 0);
            errors.Add(discount.Field, $"Is {given}, but {part} costs only {_currency.Pad(amount)}.");
        }
        else if (tax.Value < 0)
        {
            errors.Add(tax.Field, "Must not be negative. Only a voucher's tax may be.");
        }
        else if (order.PricesIncludeTax == true && tax.Value > discounted)
        {
            var given = _currency.Pad(tax.Value.Value);
            errors.Add(tax.Field, $"Is {given}, but it is included in {part}, which costs only {discounted}.");
        }
    }

    private void CheckDecimals(string field, decimal? amount)
    {
        if (amount is { } given && _currency.Round(given) != given)
        {
            errors.Add(field, $"Must have at most {_currency.Decimals} decimals in {_currency.Code}.");
        }
    }

    private void CheckSumOfParts(string field, decimal? whole, decimal sum, string parts)
    {
        var ofParts = $"the {parts} on the lines and the shipping add up to {_currency.Pad(sum)}";
        var leeway = order.Leeway();
        if (whole is { } given && sum - given > leeway)
        {
            errors.Add(field, $"Is {_currency.Pad(given)}, but {ofParts}. It may be smaller by {leeway} at most.");
        }
        else if (whole is null && sum is < 0 or >= Currency.Limit)
        {
            errors.Add(field, $"Must be from 0 to under {Currency.Limit:N0}, but {ofParts}.");
        }
    }

    private void CheckTotal()
    {
        var sum = order.Sum();
        switch (order.Total ?? sum)
        {
            case var total when Math.Abs(total - sum) > order.Leeway():
                errors.Add(
                    "total",
                    $"Is {_currency.Pad(total)}, but the order's amounts add up to {sum}. "
                    + $"They may differ by {order.Leeway()} at most.");
                break;
            case < 0 when order.DiscountAmount > 0:
                var discount = order.DiscountAmount.Value;
                errors.Add(
                    "discountAmount",
                    $"Is more than the lines, shipping and tax together: {_currency.Pad(discount)} "
                    + $"against {_currency.Pad(discount + sum)}.");
                break;
            case < 0:
                errors.Add("total", $"Would be {sum}: the vouchers are worth more than the rest.");
                break;
            case >= Currency.Limit:
                errors.Add("total", $"Must be under {Currency.Limit:N0}.");
                break;
            case > 0 when order.Payment is null:
                errors.Add("payment", "Is required, unless the total is zero.");
                break;
        }
    }
}
