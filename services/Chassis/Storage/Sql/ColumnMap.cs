using System.Reflection;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;
using Npgsql;

namespace Orderflow.Chassis;

/// <summary>One column as EF Core's model has it. It is read row by row, and written for many rows at once.</summary>
internal abstract class ColumnMap(IProperty property, FieldInfo backingField)
{
    private readonly ValueConverter? _converter = property.GetTypeMapping().Converter;

    /// <summary>The column's name, quoted for SQL.</summary>
    public string Name { get; } = $"\"{property.GetColumnName()}\"";

    public string PropertyName => $"{property.DeclaringType.ClrType.Name}.{property.Name}";

    /// <summary>The type that its text is cast to. Null unless it holds JSON.</summary>
    public string? JsonType { get; } = property.GetColumnType() is ("json" or "jsonb") and var type ? type : null;

    public bool HoldsMutableJson => JsonType is not null && Mutability.IsMutable(property.ClrType);

    /// <summary>Null if the property has no backing field, or its values cannot go into a PostgreSQL array.</summary>
    public static ColumnMap? Of(IProperty property)
    {
        if (property.FieldInfo is null || MapTypeOf(property) is not { } mapType)
        {
            return null;
        }

        return (ColumnMap?)Activator.CreateInstance(mapType, property, property.FieldInfo);
    }

    public object? ValueOf(object row) => backingField.GetValue(row);

    public bool IsReplaced(object before, object after) => !Equals(ValueOf(before), ValueOf(after));

    public void Fill(object row, NpgsqlDataReader reader, int ordinal)
    {
        if (!reader.IsDBNull(ordinal))
        {
            var stored = Read(reader, ordinal);
            backingField.SetValue(row, _converter is null ? stored : _converter.ConvertFromProvider(stored));
        }
    }

    /// <summary>Adds the rows' values to a statement, and returns the SQL for one row's value.</summary>
    public abstract string Write(List<object> rows, Unnest given);

    protected abstract object? Read(NpgsqlDataReader reader, int ordinal);

    /// <summary>Each row's value, as the database stores it.</summary>
    protected T[] Stored<T>(List<object> rows) => [.. rows.Select(row => (T)ToStored(ValueOf(row))!)];

    private object? ToStored(object? value) => _converter is null ? value : _converter.ConvertToProvider(value);

    private static Type? MapTypeOf(IProperty property)
    {
        var stored = property.GetTypeMapping().Converter?.ProviderClrType ?? property.ClrType;
        if (property.GetColumnType().EndsWith("[]", StringComparison.Ordinal))
        {
            return stored.IsSZArray ? typeof(ListColumn<>).MakeGenericType(stored.GetElementType()!) : null;
        }

        var canBeNull = !stored.IsValueType || Nullable.GetUnderlyingType(stored) is not null;
        return typeof(ValueColumn<>).MakeGenericType(canBeNull ? stored : typeof(Nullable<>).MakeGenericType(stored));
    }
}

internal sealed class ValueColumn<T>(IProperty property, FieldInfo backingField) : ColumnMap(property, backingField)
{
    public override string Write(List<object> rows, Unnest given)
    {
        var value = given.Each(Stored<T>(rows));
        return JsonType is null ? value : $"{value}::{JsonType}";
    }

    protected override object? Read(NpgsqlDataReader reader, int ordinal) => reader.GetFieldValue<T>(ordinal);
}

/// <summary>PostgreSQL has no array of arrays, so all the items travel as one, and each row takes its slice.</summary>
internal sealed class ListColumn<TItem>(IProperty property, FieldInfo backingField) : ColumnMap(property, backingField)
{
    public override string Write(List<object> rows, Unnest given)
    {
        List<TItem> items = [];
        var first = new int?[rows.Count];
        var last = new int?[rows.Count];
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
