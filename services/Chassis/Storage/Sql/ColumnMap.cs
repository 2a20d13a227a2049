using System.Reflection;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;
using Npgsql;

namespace Orderflow.Chassis;

/// <summary>One column as EF Core's model has it. It is read row by row, and written for many rows at once.</summary>
internal abstract class ColumnMap(IProperty property, FieldInfo field)
{
    private readonly ValueConverter? _converter = property.GetTypeMapping().Converter;

    public string Name { get; } = $"\"{property.GetColumnName()}\"";

    /// <summary>The type that its text is cast to, or null unless it holds JSON.</summary>
    public string? JsonType { get; } = property.GetColumnType() is ("json" or "jsonb") and var type ? type : null;

    /// <summary>Null if the property's values cannot be put into a PostgreSQL array, or it has no field to keep them in.</summary>
    public static ColumnMap? Of(IProperty property)
    {
        var stored = property.GetTypeMapping().Converter?.ProviderClrType ?? property.ClrType;
        var isList = property.GetColumnType().EndsWith("[]", StringComparison.Ordinal);
        var type = isList ? (stored.IsSZArray ? typeof(ListColumn<>).MakeGenericType(stored.GetElementType()!) : null)
            : stored.IsValueType && Nullable.GetUnderlyingType(stored) is null ? typeof(ValueColumn<>).MakeGenericType(typeof(Nullable<>).MakeGenericType(stored))
            : typeof(ValueColumn<>).MakeGenericType(stored);
        return type is null || property.FieldInfo is null ? null : (ColumnMap?)Activator.CreateInstance(type, property, property.FieldInfo);
    }

    public bool IsReplaced(object before, object after) => !Equals(field.GetValue(before), field.GetValue(after));

    public void Fill(object row, NpgsqlDataReader reader, int ordinal)
    {
        if (!reader.IsDBNull(ordinal))
        {
            var stored = Read(reader, ordinal);
            field.SetValue(row, _converter is null ? stored : _converter.ConvertFromProvider(stored));
        }
    }

    /// <summary>Adds the rows' values to a statement, and returns the SQL for one row's value.</summary>
    public abstract string Write(List<object> rows, Unnest given);

    protected abstract object? Read(NpgsqlDataReader reader, int ordinal);

    protected T[] Stored<T>(List<object> rows) =>
        [.. rows.Select(row => (T)(field.GetValue(row) is var value && _converter is not null ? _converter.ConvertToProvider(value) : value)!)];
}

internal sealed class ValueColumn<T>(IProperty property, FieldInfo field) : ColumnMap(property, field)
{
    public override string Write(List<object> rows, Unnest given) => given.Each(Stored<T>(rows)) + (JsonType is null ? "" : $"::{JsonType}");

    protected override object? Read(NpgsqlDataReader reader, int ordinal) => reader.GetFieldValue<T>(ordinal);
}

/// <summary>PostgreSQL has no array of arrays, so all the items travel as one, and each row takes its slice.</summary>
internal sealed class ListColumn<TItem>(IProperty property, FieldInfo field) : ColumnMap(property, field)
{
    public override string Write(List<object> rows, Unnest given)
    {
        List<TItem> items = [];
        var (first, last) = (new int?[rows.Count], new int?[rows.Count]);
        foreach (var (index, list) in Stored<TItem[]?>(rows).Index().Where(row => row.Item is not null))
        {
            first[index] = items.Count + 1;
            items.AddRange(list!);
            last[index] = items.Count;
        }

        return $"{given.Whole(items.ToArray())}[{given.Each(first)}:{given.Each(last)}]";
    }

    protected override object? Read(NpgsqlDataReader reader, int ordinal) => reader.GetFieldValue<TItem[]>(ordinal);
}
