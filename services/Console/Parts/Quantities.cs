namespace Orderflow.Gateway.Console.Parts;

/// <summary>How many units of each line the visitor has chosen. The API checks whether there are that many.</summary>
public sealed class Quantities
{
    private readonly SortedDictionary<int, int?> _typed = [];

    public long Sum => Chosen.Sum(units => (long)units.Quantity);

    /// <summary>The chosen units for a URL, such as <c>0:2,1:1</c>.</summary>
    public string Query => string.Join(',', Chosen.Select(units => $"{units.Line}:{units.Quantity}"));

    public IEnumerable<(int Line, int Quantity)> Chosen =>
        _typed.Where(typed => typed.Value is not (null or 0)).Select(typed => (typed.Key, typed.Value!.Value));

    public int? this[int line]
    {
        get => _typed.GetValueOrDefault(line);
        set => _typed[line] = value;
    }

    /// <summary>The chosen units for a request's body.</summary>
    /// <exception cref="ApiException">None is chosen.</exception>
    public object[] Lines() => Chosen.Any()
        ? [.. Chosen.Select(units => new { units.Line, units.Quantity })]
        : throw new ApiException("Choose at least one unit.");
}
