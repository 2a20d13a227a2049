using System.ComponentModel.DataAnnotations;

namespace Orderflow.Orders;

public sealed record OrderRequest(
    CustomerRequest Customer,
    AddressRequest ShipTo,
    [CurrencyCode] string Currency,
    [MinLength(1), MaxLength(5000)] LineRequest[] Lines,
    [MaxLength(200)] string? Reference = null,
    [Money] decimal? ShippingAmount = null,
    [Money] decimal? TaxAmount = null,
    [Money] decimal? DiscountAmount = null,
    PaymentRequest? Payment = null) : ICheckedRequest
{
    public void Check(FieldErrors errors)
    {
        if (!errors.AreSound("currency", "lines", "shippingAmount", "taxAmount", "discountAmount"))
        {
            return;
        }

        var currency = Chassis.Currency.Of(Currency);
        foreach (var (field, amount) in new[] { ("shippingAmount", ShippingAmount), ("taxAmount", TaxAmount), ("discountAmount", DiscountAmount) })
        {
            if (amount is { } given && currency.Round(given) != given)
            {
                errors.Add(field, $"Must have at most {currency.Decimals} decimals in {currency.Code}.");
            }
        }

        switch (Total(currency))
        {
            case < 0:
                errors.Add("discountAmount", "Is more than the lines, shipping and tax together.");
                break;
            case >= Chassis.Currency.Limit:
                errors.Add("total", $"Must be under {Chassis.Currency.Limit:N0}.");
                break;
            case > 0 when Payment is null:
                errors.Add("payment", "Is required, unless the total is zero.");
                break;
        }
    }

    public NewOrder Price()
    {
        var currency = Chassis.Currency.Of(Currency);
        var content = new OrderContent(
            new(Customer.Id, Customer.Name, Customer.Email),
            new(ShipTo.Name, ShipTo.Line1, ShipTo.Line2, ShipTo.City, ShipTo.Region, ShipTo.PostalCode, Countries.CodeOf(ShipTo.Country)!),
            currency.Code,
            [.. Lines.Select(line => new OrderLine(line.Sku, line.Description, line.Quantity, currency.Pad(line.UnitPrice), line.Amount(currency)))],
            currency.Round(ShippingAmount ?? 0),
            currency.Round(TaxAmount ?? 0),
            currency.Round(DiscountAmount ?? 0),
            Total(currency));
        return new(Reference, content, content.Total == 0 ? null : Payment?.Method);
    }

    // At most 5,000 lines of 10^6 units at 10^12 each, which a decimal holds with room to spare.
    private decimal Total(Currency currency) =>
        currency.Round(Lines.Sum(line => line.Amount(currency)) + (ShippingAmount ?? 0) + (TaxAmount ?? 0) - (DiscountAmount ?? 0));
}

public sealed record CustomerRequest([Email] string Email, [MaxLength(200)] string? Id = null, [MaxLength(200)] string? Name = null);

public sealed record AddressRequest(
    [MaxLength(200)] string Name,
    [MaxLength(200)] string Line1,
    [MaxLength(200)] string City,
    [Country] string Country,
    [MaxLength(200)] string? Line2 = null,
    [MaxLength(200)] string? Region = null,
    [MaxLength(40)] string? PostalCode = null);

public sealed record LineRequest(
    [Sku] string Sku,
    [Range(1, 1_000_000)] int Quantity,
    [Money] decimal UnitPrice,
    [MaxLength(500)] string? Description = null)
{
    public decimal Amount(Currency currency) => currency.Round(Quantity * UnitPrice);
}

public sealed record PaymentRequest([MaxLength(255), NotCardNumber] string Method);
