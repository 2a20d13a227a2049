using System.Runtime.CompilerServices;
using Npgsql;

namespace Orderflow.Chassis;

/// <summary>A row as it was read, with its physical address. Nothing moves a row while its lock is held.</summary>
internal sealed record LoadedRow(Row Row, string Ctid);

internal enum RowLocking { None, Wait, SkipLocked }

internal sealed partial class TableMap
{
    public object Read(NpgsqlDataReader reader)
    {
        var row = RuntimeHelpers.GetUninitializedObject(_type);
        for (var ordinal = 0; ordinal < _columns.Length; ordinal++)
        {
            _columns[ordinal].Fill(row, reader, ordinal);
        }

        return row;
    }

    /// <summary>Loads rows. It locks them in key order, so that two writers cannot deadlock.</summary>
    public void Load(Session session, IEnumerable<object> keys, RowLocking locking, Action<LoadedRow> found)
    {
        var lockClause = locking switch
        {
            RowLocking.Wait => "FOR UPDATE",
            RowLocking.SkipLocked => "FOR UPDATE SKIP LOCKED",
            _ => "",
        };
        var sql = $"SELECT {Columns}, ctid::text FROM {_table} WHERE {KeyColumn} = ANY($1) ORDER BY 1 {lockClause}";
        session.Add(sql, [KeyArray(keys)])
            .Reading(reader => found(new((Row)Read(reader), reader.GetString(_columns.Length))));
    }

    /// <summary>Reports each of the rows that exists, with the transaction that has locked it last.</summary>
    public void FindLocks(Session session, IEnumerable<object> keys, Action<object, DatabaseLock> found)
    {
        // PostgreSQL records a row's lock in its xmax column.
        var sql = $"""
            SELECT stored.{KeyColumn}, stored.xmax::text, holder.pid
            FROM {_table} AS stored LEFT JOIN pg_stat_activity AS holder ON holder.backend_xid = stored.xmax
            WHERE stored.{KeyColumn} = ANY($1)
            """;
        session.Add(sql, [KeyArray(keys)]).Reading(reader =>
        {
            var key = reader.GetValue(0);
            found(key, new($"the row {key} of the table {_table}", reader.GetString(1), reader.GetValue(2) as int?));
        });
    }

    public Task<List<T>> OfOrdersAsync<T>(Session session, Guid[] orders) => session
        .Add($"SELECT {Columns} FROM {_table} WHERE order_id = ANY($1) ORDER BY order_id, 1", [orders])
        .ReadAsync(reader => (T)Read(reader));

    private Array KeyArray(IEnumerable<object> keys) => _primaryKey.Properties switch
    {
        [var key] when key.ClrType == typeof(Guid) => keys.Cast<Guid>().ToArray(),
        [_] => keys.Cast<string>().ToArray(),
        _ => throw new NotSupportedException(
            $"{_type.Name} has a key of several columns, so a decision can add it but not read it."),
    };
}
