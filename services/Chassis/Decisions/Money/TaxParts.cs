namespace Orderflow.Chassis;

/// <summary>
/// Arithmetic on amounts that are split by tax rate. A sum has one part for each rate, with the lowest rate first.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class TaxParts
{
    /// <summary>Adds up the parts that have the same rate, and drops those that come to nothing.</summary>
    public static IReadOnlyList<TaxPart> ByRate(this IEnumerable<TaxPart> parts) =>
    [
        .. parts
            .GroupBy(part => part.Rate)
            .Select(group => new TaxPart(group.Key, group.Sum(part => part.Gross), group.Sum(part => part.Tax)))
            .Where(part => part.Gross != 0 || part.Tax != 0)
            .OrderBy(part => part.Rate),
    ];

    public static IReadOnlyList<TaxPart> Negated(this IEnumerable<TaxPart> parts) =>
        [.. parts.Select(part => new TaxPart(part.Rate, -part.Gross, -part.Tax))];

    public static IReadOnlyList<TaxPart> Less(this IEnumerable<TaxPart> parts, IEnumerable<TaxPart> others) =>
        parts.Concat(others.Negated()).ByRate();
}
