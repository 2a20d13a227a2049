using System.Text.RegularExpressions;

namespace Orderflow.Inventory;

/// <summary>A warehouse or a shop. If two can serve an order, the one with the lower priority number does.</summary>
public sealed partial record Location(string Code, string Name, Address? Address, int? Priority) : Row
{
    public const string CodeRule =
        "Must be 1 to 50 letters, digits, hyphens, points or underscores, and start with a letter or a digit.";

    public override object Key => Code;

    /// <summary>This location exists even without a row.</summary>
    public static Location Main { get; } = new(Allocation.Main, "Main warehouse", null, null);

    public static bool IsCode(string text) => CodePattern().IsMatch(text);

    public static bool Exists(IRows rows, string code) =>
        code == Allocation.Main || rows.Find<Location>(code) is not null;

    public static Refusal Unknown(string code) => Refusal.Invalid("location", $"There is no location {code}.");

    /// <summary>Those with no priority come last, and <c>main</c> is the first of its rank.</summary>
    public static IEnumerable<Location> Ranked(IEnumerable<Location> locations) => locations
        .OrderBy(location => location.Priority ?? long.MaxValue)
        .ThenBy(location => location.Code != Allocation.Main)
        .ThenBy(location => location.Code, StringComparer.Ordinal);

    public string ETag() => ETags.Of(new { Code, Name, Address, Priority });

    /// <summary>Orders and Shipping keep their own lists, from this event.</summary>
    public Outcome<Location> Save(DateTimeOffset now) =>
        new(this, new StockLocationChanged(Ids.Of($"location {Code}"), Code, Name, Address, Priority, now));

    [GeneratedRegex(@"^[\p{L}\p{N}][\p{L}\p{N}._-]{0,49}\z")]
    private static partial Regex CodePattern();
}
