using System.Text;
using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Inventory;

/// <summary>
/// Takes two SKUs or locations for the same if they differ only in case, spaces, invisible characters or Unicode form.
/// Accents and punctuation count, so CAFE and CAFÉ are two names.
/// </summary>
internal sealed partial class LookalikeComparer : IEqualityComparer<string>
{
    public const string Difference =
        "They differ only in case, spaces, invisible characters or how a letter is encoded.";

    private readonly Dictionary<string, string> _decomposed = [];

    /// <summary>
    /// Call this with every name before you compare names. It has PostgreSQL decompose them, because Inventory runs
    /// without ICU, and .NET cannot decompose text without it.
    /// </summary>
    public async Task PrepareAsync(InventoryDb db, IEnumerable<string> names, CancellationToken cancellation)
    {
        // PostgreSQL takes no NUL. A name that has one is refused later.
        string[] texts = [.. names.Where(name => !Ascii.IsValid(name) && !name.Contains('\0'))];
        if (texts is [])
        {
            return;
        }

        var decomposed = await db.Database
            .SqlQuery<string>($"""
                SELECT normalize(name, NFKD) AS "Value"
                FROM unnest({texts}) WITH ORDINALITY AS given (name, place) ORDER BY place
                """)
            .ToListAsync(cancellation);
        foreach (var (text, parts) in texts.Zip(decomposed).Where(pair => pair.First != pair.Second))
        {
            _decomposed[text] = parts;
        }
    }

    /// <summary>What all of a name's lookalikes have in common.</summary>
    public string KeyOf(string name) =>
        Invisible().Replace(_decomposed.GetValueOrDefault(name, name), "").ToUpperInvariant();

    public bool Equals(string? x, string? y) => x is null || y is null ? x == y : KeyOf(x) == KeyOf(y);

    public int GetHashCode(string obj) => KeyOf(obj).GetHashCode(StringComparison.Ordinal);

    // Spaces, formatting characters such as the soft hyphen, the grapheme joiner, Hangul fillers, variation selectors
    // and tags.
    [GeneratedRegex(@"[\s\p{Cf}\u034F\u115F\u1160\uFE00-\uFE0F]|\uDB40[\uDC00-\uDDEF]")]
    private static partial Regex Invisible();
}
