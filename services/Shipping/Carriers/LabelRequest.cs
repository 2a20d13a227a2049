using System.ComponentModel.DataAnnotations;
using System.Globalization;

namespace Orderflow.Shipping;

/// <summary>What customs is told of a line, where the order's price and the sender's country will not do.</summary>
public sealed record CustomsLine(
    [Range(0, 4999)] int Line,
    [Money] decimal? UnitValue = null,
    [MaxLength(20)] string? HsTariffNumber = null,
    [RegularExpression("[A-Za-z]{2}", ErrorMessage = "Must be a two-letter ISO 3166 code, such as GB.")] string? OriginCountry = null);

public sealed record LabelRequest(
    [MinLength(1), MaxLength(5000)] LineQuantity[]? Lines = null,
    [MaxLength(50)] string? Location = null,
    int? Revision = null,
    int? WeightGrams = null,
    [MaxLength(200)] string? Carrier = null,
    [MaxLength(200)] string? Service = null,
    decimal? LengthCm = null,
    decimal? WidthCm = null,
    decimal? HeightCm = null,
    [MaxLength(5000)] CustomsLine[]? Customs = null) : ICheckedRequest
{
    /// <summary>Reads <c>0:2,1:1</c>, as a query has it.</summary>
    public static LineQuantity[]? ReadLines(string? text) => Query.Text("lines", text)?.Split(',').Select(pair => pair.Split(':').Select(Whole).ToArray() is [>= 0 and var line, > 0 and var quantity]
        ? new LineQuantity(line, quantity)
        : throw new RefusalException(Refusal.Invalid("lines", "Must be pairs of a line and a quantity, such as 0:2,1:1."))).ToArray();

    public Packing Packing(Guid id) => new(id, Lines, Location, Revision);

    public Size? Size() => this is { LengthCm: { } length, WidthCm: { } width, HeightCm: { } height } ? new(length, width, height) : null;

    /// <summary>The measures are checked here, because a query has them too.</summary>
    public void Check(FieldErrors errors)
    {
        if (WeightGrams is < 1 or > 1_000_000)
        {
            errors.Add("weightGrams", "Must be from 1 to 1,000,000.");
        }

        (string Name, decimal? Cm)[] sides = [("lengthCm", LengthCm), ("widthCm", WidthCm), ("heightCm", HeightCm)];
        foreach (var (name, cm) in sides.Where(side => sides.Any(any => any.Cm is not null) && side.Cm is null or <= 0 or > 1000))
        {
            errors.Add(name, cm is null ? "Is required with the other two sides." : "Must be above 0, and at most 1,000.");
        }
    }

    private static int Whole(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : -1;
}
