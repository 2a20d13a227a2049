using System.Text.Json;

namespace Orderflow.Chassis;

/// <summary>
/// Catches a decision that changes the value of a JSON column in place, for example by adding to a list. The writer
/// cannot save such a change, because it runs a decision more than once, and each run would make the change again.
/// </summary>
internal sealed class MutationCheck(TableMap map)
{
    private readonly List<(ColumnMap Column, object? Value, string Json)> _watched = [];

    /// <summary>This costs nothing for a row whose JSON columns all have immutable types.</summary>
    public void Watch(Row row)
    {
        foreach (var column in map.MutableColumns)
        {
            var value = column.ValueOf(row);
            _watched.Add((column, value, Serialize(value)));
        }
    }

    public void ThrowIfMutated()
    {
        foreach (var (column, value, json) in _watched)
        {
            if (Serialize(value) != json)
            {
                throw new InvalidOperationException(
                    $"A decision changed {column.PropertyName} in place. Rows are immutable: "
                    + "return a copy of the row with a new value, as in `row with { Items = [.. row.Items, item] }`.");
            }
        }
    }

    private static string Serialize(object? value) => JsonSerializer.Serialize(value, Json.Options);
}
