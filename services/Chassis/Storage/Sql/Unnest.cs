namespace Orderflow.Chassis;

/// <summary>
/// The parameters of a statement that writes many rows: one array for each column. The statement's SQL is then the same
/// for any number of rows, so PostgreSQL plans it once.
/// </summary>
internal sealed class Unnest
{
    private readonly List<int> _unnested = [];

    public List<object> Values { get; } = [];

    /// <summary>The rows, for a <c>FROM</c> clause.</summary>
    public string Source => $"unnest(${string.Join(", $", _unnested)}) AS given(v{string.Join(", v", _unnested)})";

    /// <summary>Takes one value for each row, and returns the SQL for a row's own.</summary>
    public string Each(Array values)
    {
        Values.Add(values);
        _unnested.Add(Values.Count);
        return $"given.v{Values.Count}";
    }

    /// <summary>Takes one value for all the rows, and returns its SQL.</summary>
    public string Whole(object value)
    {
        Values.Add(value);
        return $"${Values.Count}";
    }
}
