using System.Collections.ObjectModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;

namespace Orderflow.Orders;

public enum Delivery { Ship, Pickup, None }

public sealed record OrderRequest(
    [CurrencyCode] string Currency,
    [MinLength(1), MaxLength(5000)] LineRequest[] Lines,
    CustomerRequest? Customer = null,
    AddressRequest? ShipTo = null,
    [MaxLength(200)] string? Reference = null,
    [Money] decimal? ShippingAmount = null,
    [Money] decimal? TaxAmount = null,
    [Money] decimal? DiscountAmount = null,
    PaymentRequest? Payment = null,
    Delivery? Delivery = null,
    [MaxLength(200)] string? ShippingMethod = null,
    [Text(LineBreaks = true), MaxLength(OrderRequest.MaxNote)] string? Note = null,
    [MaxLength(50)] Dictionary<string, string>? Metadata = null,
    bool? PricesIncludeTax = null,
    [Money] decimal? Total = null,
    DateTimeOffset? OrderedAt = null,
    bool? Notify = null,
    bool? Backorder = null) : ICheckedRequest
{
    public const int MaxNote = 5000;

    // The order's event has to fit into one message.
    private const int MaxLineBytes = 10 * 1024 * 1024;

    public void Check(FieldErrors errors)
    {
        foreach (var (index, line) in (Lines ?? []).Index())
        {
            line?.Check(index, errors);
        }

        // JSON takes up to six bytes a character, so only an order with very much text has to be measured.
        if (errors.AreSound("lines") && Lines!.Sum(line => (line.Sku?.Length ?? 0) + (line.Description?.Length ?? 0)) > MaxLineBytes / 8
            && JsonSerializer.SerializeToUtf8Bytes(Lines, Json.Options).Length > MaxLineBytes)
        {
            errors.Add("lines", "Hold more than 10 MiB of text. Shorten the descriptions, or split the order.");
        }

        if (ShipTo is null && errors.AreSound("delivery", "lines") && HowItTravels() == Orders.Delivery.Ship)
        {
            errors.Add("shipTo", "Is required, unless delivery is pickup or none.");
        }

        if (errors.AreSound("currency", "lines", "shippingAmount", "taxAmount", "discountAmount", "pricesIncludeTax", "total"))
        {
            CheckAmounts(Chassis.Currency.Of(Currency), errors);
        }
    }

    // At most 5,000 lines of 10^6 units at 10^12 each, which a decimal holds with room to spare.
    public decimal Sum()
    {
        var currency = Chassis.Currency.Of(Currency);
        return currency.Round(Lines.Sum(line => line.Amount(currency)) + (ShippingAmount ?? 0) + (PricesIncludeTax == true ? 0 : TaxAmount ?? 0) - (DiscountAmount ?? 0));
    }

    /// <summary>A shop may round in other places than we do, by one minor unit a line at most.</summary>
    public decimal Leeway() => Lines.Length * new decimal(1, 0, 0, isNegative: false, (byte)Chassis.Currency.Of(Currency).Decimals);

    public NewOrder Price()
    {
        var currency = Chassis.Currency.Of(Currency);
        var content = new OrderContent(
            (Customer ?? new()).ToCustomer(),
            ShipTo?.ToAddress() ?? Address.None,
            currency.Code,
            [.. Lines.Select(line => line.ToLine(currency))],
            currency.Round(ShippingAmount ?? 0),
            currency.Round(TaxAmount ?? 0),
            currency.Round(DiscountAmount ?? 0),
            currency.Round(Total ?? Sum()))
        {
            Delivery = HowItTravels() switch { Orders.Delivery.Ship => Deliveries.Ship, Orders.Delivery.Pickup => Deliveries.Pickup, _ => Deliveries.None },
            ShippingMethod = ShippingMethod,
            Note = Note,
            Metadata = Metadata?.AsReadOnly() ?? ReadOnlyDictionary<string, string>.Empty,
            PricesIncludeTax = PricesIncludeTax ?? false,
            OrderedAt = OrderedAt,
            Notify = Notify ?? true,
            Backorder = Backorder ?? false,
        };
        var payment = content.Total == 0 ? null : Payment;
        return new(Reference, content, payment?.Method) { PaymentCustomer = payment?.Method is OrderPlaced.ExternalPayment ? null : payment?.Customer };
    }

    // A parcel would be empty.
    private Delivery HowItTravels() => Delivery is null or Orders.Delivery.Ship && !Array.Exists(Lines, line => line.IsShipped())
        ? Orders.Delivery.None
        : Delivery ?? Orders.Delivery.Ship;

    private void CheckAmounts(Currency currency, FieldErrors errors)
    {
        foreach (var (field, amount) in new[] { ("shippingAmount", ShippingAmount), ("taxAmount", TaxAmount), ("discountAmount", DiscountAmount), ("total", Total) })
        {
            if (amount is { } given && currency.Round(given) != given)
            {
                errors.Add(field, $"Must have at most {currency.Decimals} decimals in {currency.Code}.");
            }
        }

        var sum = Sum();
        switch (Total ?? sum)
        {
            case var total when Math.Abs(total - sum) > Leeway():
                errors.Add("total", $"Is {currency.Pad(total)}, but the order's amounts add up to {sum}. They may differ by {Leeway()} at most.");
                break;
            case < 0 when DiscountAmount > 0:
                errors.Add("discountAmount", "Is more than the lines, shipping and tax together.");
                break;
            case < 0:
                errors.Add("total", $"Would be {sum}: the vouchers are worth more than the rest.");
                break;
            case >= Chassis.Currency.Limit:
                errors.Add("total", $"Must be under {Chassis.Currency.Limit:N0}.");
                break;
            case > 0 when Payment is null:
                errors.Add("payment", "Is required, unless the total is zero.");
                break;
        }
    }
}
