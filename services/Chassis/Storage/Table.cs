using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

/// <summary>One table's rows within one transaction: those asked for, those loaded and those changed.</summary>
internal abstract class Table
{
    private static readonly ConcurrentDictionary<Type, Table> Prototypes = new();

    protected Dictionary<object, Row?> Stored { get; } = [];

    private Dictionary<object, Row?> Changed { get; } = [];

    public HashSet<object> Wanted { get; } = [];

    public static Table Of(Type row) =>
        Prototypes.GetOrAdd(row, type => (Table)Activator.CreateInstance(typeof(Table<>).MakeGenericType(type))!).Empty();

    public bool TryGet(object key, out Row? row) => Changed.TryGetValue(key, out row) || Stored.TryGetValue(key, out row);

    public void Put(Row row) => Changed[row.Key] = row;

    public void Remove(Row row) => Changed[row.Key] = null;

    /// <summary>Hands the changes to EF. A row that nobody read is new, and its key guards against a twin.</summary>
    public void Stage(ServiceDb db)
    {
        foreach (var (key, row) in Changed)
        {
            if (Stored.GetValueOrDefault(key) is { } stored)
            {
                // EF writes into the tracked instance, and a caller may still hold the stored one.
                var entry = db.Attach((object)(stored with { }));
                if (row is null)
                {
                    entry.State = EntityState.Deleted;
                }
                else
                {
                    entry.CurrentValues.SetValues(row);
                }
            }
            else if (row is not null)
            {
                db.Add((object)row);
            }
        }
    }

    /// <summary>Loads and locks the wanted rows, in key order so that two writers cannot deadlock.</summary>
    public abstract Task LoadAsync(ServiceDb db);

    protected abstract Table Empty();
}

internal sealed class Table<T> : Table where T : Row
{
    public override async Task LoadAsync(ServiceDb db)
    {
        var type = db.Model.FindEntityType(typeof(T)) ?? throw new InvalidOperationException($"{typeof(T).Name} has no table.");
        var key = type.FindPrimaryKey()!.Properties.Single();
        var column = key.GetColumnName();
        var sql = $"SELECT * FROM {type.GetSchemaQualifiedTableName()} WHERE {column} = ANY({{0}}) ORDER BY {column} FOR UPDATE";
        object keys = key.ClrType == typeof(Guid) ? Wanted.Cast<Guid>().ToArray() : Wanted.Cast<string>().ToArray();

        foreach (var wanted in Wanted)
        {
            Stored[wanted] = null;
        }

        Wanted.Clear();
        await foreach (var row in db.Set<T>().FromSqlRaw(sql, [keys]).AsAsyncEnumerable())
        {
            Stored[row.Key] = row;
        }
    }

    protected override Table Empty() => new Table<T>();
}
