using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Npgsql;

namespace Orderflow.Chassis;

/// <summary>A row as it was read, and where it lies (its <c>ctid</c>). Nothing moves it while its lock is held.</summary>
internal sealed record Locked(Row Row, string Place);

/// <summary>
/// One table's SQL, made from EF Core's model: one statement for all the rows that a batch locks, adds, changes or
/// removes. EF Core would track each row and write a statement for it, at several times the cost.
/// </summary>
internal sealed class TableMap
{
    private readonly Type _type;
    private readonly string _table;
    private readonly ColumnMap[] _columns;
    private readonly ColumnMap[] _json;
    private readonly bool _hasGuidKey;
    private readonly string? _lock;

    public TableMap(IEntityType entity)
    {
        var key = entity.FindPrimaryKey()!.Properties[0];
        var properties = entity.GetProperties().OrderByDescending(property => property == key);
        if (entity.GetNavigations().Any(navigation => navigation.ForeignKey.IsOwnership) || entity.GetComplexProperties().Any())
        {
            throw new NotSupportedException($"{entity.ClrType.Name} has an owned or complex property. Store it with AsJson().");
        }

        _type = entity.ClrType;
        _table = $"{(entity.GetSchema() is { } schema ? $"\"{schema}\"." : "")}\"{entity.GetTableName()}\"";
        _columns = [.. properties.Select(property => ColumnMap.Of(property)
            ?? throw new NotSupportedException($"{_type.Name}.{property.Name} must be an automatic property that holds one value or an array, or is stored with AsJson()."))];
        _json = Array.FindAll(_columns, column => column.JsonType is not null);
        _hasGuidKey = key.ClrType == typeof(Guid);
        Columns = string.Join(", ", _columns.Select(column => column.Name));
        _lock = entity.FindPrimaryKey()!.Properties.Count > 1 ? null
            : $"SELECT {Columns}, ctid::text FROM {_table} WHERE {_columns[0].Name} = ANY($1) ORDER BY {_columns[0].Name} FOR UPDATE";
        Depth = DepthOf(entity);
    }

    /// <summary>The columns that <see cref="Read"/> expects.</summary>
    public string Columns { get; }

    /// <summary>The length of its longest chain of foreign keys. Rows are added after those that they refer to.</summary>
    public int Depth { get; }

    public object Read(NpgsqlDataReader reader)
    {
        var row = RuntimeHelpers.GetUninitializedObject(_type);
        for (var ordinal = 0; ordinal < _columns.Length; ordinal++)
        {
            _columns[ordinal].Fill(row, reader, ordinal);
        }

        return row;
    }

    /// <summary>Loads and locks rows, in key order so that two writers cannot deadlock.</summary>
    public Task<List<Locked>> LockAsync(Session session, IEnumerable<object> keys) => session
        .Add(
            _lock ?? throw new NotSupportedException($"{_type.Name} has a key of several columns, so a decision can add it but not read it."),
            [_hasGuidKey ? keys.Cast<Guid>().ToArray() : keys.Cast<string>().ToArray()])
        .ReadAsync(reader => new Locked((Row)Read(reader), reader.GetString(_columns.Length)));

    public void Insert(Session session, List<object> rows)
    {
        if (rows.Count > 0)
        {
            var given = new Unnest();
            var values = string.Join(", ", _columns.Select(column => column.Write(rows, given)));
            session.Add($"INSERT INTO {_table} ({Columns}) SELECT {values} FROM {given.Source}", given.Values);
        }
    }

    /// <summary>JSON can be large, so it is written only where it was replaced.</summary>
    public void Update(Session session, IEnumerable<(Locked Before, Row After)> changes)
    {
        foreach (var alike in changes.GroupBy(change => ReplacedJson(change.Before.Row, change.After)))
        {
            var (given, rows) = (new Unnest(), alike.Select(change => (object)change.After).ToList());
            var place = given.Each(alike.Select(change => change.Before.Place).ToArray());
            var columns = _columns.Skip(1).Where(column => column.JsonType is null || alike.Key.Contains(column.Name, StringComparison.Ordinal));
            var values = string.Join(", ", columns.Select(column => $"{column.Name} = {column.Write(rows, given)}"));
            if (values.Length > 0)
            {
                session.Add($"UPDATE {_table} AS stored SET {values} FROM {given.Source} WHERE stored.ctid = {place}::tid", given.Values);
            }
        }
    }

    public void Delete(Session session, string[] places)
    {
        if (places.Length > 0)
        {
            session.Add($"DELETE FROM {_table} WHERE ctid = ANY($1::text[]::tid[])", [places]);
        }
    }

    private static int DepthOf(IEntityType entity) =>
        entity.GetForeignKeys().Where(key => key.PrincipalEntityType != entity).Select(key => 1 + DepthOf(key.PrincipalEntityType)).DefaultIfEmpty().Max();

    private string ReplacedJson(Row before, Row after) =>
        string.Concat(_json.Where(column => column.IsReplaced(before, after)).Select(column => column.Name));
}
