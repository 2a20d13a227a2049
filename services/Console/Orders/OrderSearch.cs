namespace Orderflow.Gateway.Console;

/// <summary>The search form of the Orders page, as its URL holds it. The list and the export both read it.</summary>
public sealed record OrderSearch(string? Q, string? Status, string? From, string? To)
{
    public static DateOnly? Day(string? text) => DateOnly.TryParseExact(text, "O", out var day) ? day : null;

    /// <summary>The API's filters. The days are those of the visitor's own zone.</summary>
    public (string Name, string? Value)[] ToFilters(Zone zone) =>
    [
        ("q", Q),
        ("status", Status),
        ("from", zone.ForApi(Day(From)?.ToDateTime(TimeOnly.MinValue))),
        ("to", zone.ForApi(Day(To)?.ToDateTime(TimeOnly.MaxValue))),
    ];
}
