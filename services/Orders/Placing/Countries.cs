using System.Collections.Frozen;

namespace Orderflow.Orders;

public static class Countries
{
    private static readonly FrozenDictionary<string, string> Codes = Load();

    /// <summary>The two-letter code for a code, an English name or an alias, or null.</summary>
    public static string? CodeOf(string country) => Codes.GetValueOrDefault(Simplify(country));

    private static FrozenDictionary<string, string> Load()
    {
        using var table = new StreamReader(typeof(Countries).Assembly.GetManifestResourceStream("countries.tsv")!);
        return table.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
            .Select(line => line.Split('\t'))
            .SelectMany(names => names.Select(name => KeyValuePair.Create(Simplify(name), names[0])))
            .Distinct()
            .ToFrozenDictionary();
    }

    /// <summary>Makes "U.K." and "uk" the same, and "St. Kitts &amp; Nevis" and "Saint Kitts and Nevis".</summary>
    private static string Simplify(string name)
    {
        var words = name.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var normalised = words.Select(word => word switch
        {
            "&" => "and",
            "the" => "",
            "st" or "st." when words.Length > 1 => "saint",
            _ => word,
        });
        return string.Concat(normalised.SelectMany(word => word).Where(char.IsLetterOrDigit));
    }
}
