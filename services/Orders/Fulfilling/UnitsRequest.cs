using System.ComponentModel.DataAnnotations;

namespace Orderflow.Orders;

/// <summary>A number of units of one line. Lines are counted from zero.</summary>
public sealed record LineQuantity([Range(0, 4999)] int Line, [Range(1, 1_000_000)] int Quantity);

/// <summary>The body of a cancellation or a return.</summary>
public sealed record UnitsRequest(
    [MinLength(1), MaxLength(5000)] LineQuantity[] Lines, [MaxLength(500)] string? Reason = null)
{
    /// <summary>
    /// Returns one entry for each line. Throws a refusal if the order lacks a line, or a line has too few units.
    /// </summary>
    /// <param name="available">How many units of a line may be requested.</param>
    /// <param name="availableAs">Describes those units in a refusal, for example as "open".</param>
    public List<Units> ToUnits(OrderContent order, Func<int, int> available, string availableAs)
    {
        CheckLines(order);
        var quantities = Lines.AggregateBy(wanted => wanted.Line, 0L, (sum, wanted) => sum + wanted.Quantity);
        List<Units> units = [];
        foreach (var (index, quantity) in quantities.OrderBy(ofLine => ofLine.Key))
        {
            var line = order.Lines[index];
            if (quantity > available(index))
            {
                throw new RefusalException(Refusal.Conflict(
                    $"{NameOf(line)} has {available(index)} {availableAs}, and you asked for {quantity}. "
                    + "Nothing was changed."));
            }

            units.Add(new(index, line.Sku, (int)quantity));
        }

        return units;
    }

    // A custom item has no SKU.
    private static string NameOf(OrderLine line) => line.Sku is "" ? $"\"{line.Description}\"" : line.Sku;

    private void CheckLines(OrderContent order)
    {
        var errors = new FieldErrors();
        foreach (var (index, wanted) in Lines.Index())
        {
            var field = $"lines[{index}].line";
            var line = order.Lines.ElementAtOrDefault(wanted.Line);
            if (line is null)
            {
                errors.Add(field, "The order has no such item.");
            }
            else if (PriceBreakdown.IsVoucher(line))
            {
                errors.Add(field, $"{NameOf(line)} is a voucher, which is shared among the other items.");
            }
        }

        errors.ThrowIfAny();
    }
}
