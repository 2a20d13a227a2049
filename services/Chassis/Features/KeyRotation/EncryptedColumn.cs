using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Orderflow.Chassis;

/// <summary>An encrypted column as SQL sees it. It re-encrypts its values without knowing the row's type.</summary>
/// <param name="PrimaryKey">The columns of the table's primary key. All names are quoted for SQL.</param>
/// <param name="JsonType"><c>json</c> or <c>jsonb</c>, or null for a column of text or bytes.</param>
internal sealed record EncryptedColumn(
    string Table, string Name, string[] PrimaryKey, string? JsonType, ColumnCipher Cipher)
{
    private const int RowsAtOnce = 200;

    private string KeyList => string.Join(", ", PrimaryKey);

    private string KeyParameters => string.Join(", ", PrimaryKey.Select((_, index) => $"${index + 1}"));

    private string ValueSql => JsonType is null ? Name : $"{Name}::text";

    /// <summary>Returns the columns in the order in which they must be re-encrypted.</summary>
    public static List<EncryptedColumn> AllIn(Database database, Keyring keys)
    {
        using var db = database.Open();
        using var chassis = database.OpenChassis();
        var outboxBody = chassis.Model.FindEntityType(typeof(OutboxMessage))!.GetProperty(nameof(OutboxMessage.Body));
        var outbox = From(outboxBody, keys);
        var setAside = outbox with { Table = "\"outbox_set_aside\"" };
        var others = db.Model.GetEntityTypes().Concat(chassis.Model.GetEntityTypes())
            .SelectMany(entity => entity.GetDeclaredProperties())
            .Where(SealedColumns.IsEncrypted)
            .Select(property => From(property, keys))
            .Where(column => column.Table != outbox.Table && column.Table != setAside.Table);

        // Events move while the job runs: from the outbox to the kept or the set-aside events, and from the set-aside
        // events back to the outbox. In this order, the job still meets every event.
        return [setAside, outbox, setAside, .. others];
    }

    /// <summary>Encrypts the next batch of rows with the first key.</summary>
    /// <param name="after">The primary key of the last row that is done. It is empty for the first batch.</param>
    /// <returns>The primary key of this batch's last row, or null at the end of the table.</returns>
    public async Task<object[]?> ReencryptBatchAsync(Session session, object[] after)
    {
        var where = after is [] ? "" : $"WHERE ({KeyList}) > ({KeyParameters})";
        var rows = await session
            .Add($"SELECT {ValueSql}, {KeyList} FROM {Table} {where} ORDER BY {KeyList} LIMIT {RowsAtOnce}", after)
            .ReadAsync(ReadRow);

        var changed = rows.FindAll(row => !ReferenceEquals(row.NewValue, row.OldValue));
        if (changed is not [])
        {
            changed.ForEach(row => AddUpdate(session, row));
            await session.SendAsync();
        }

        return rows.Count < RowsAtOnce ? null : rows[^1].Key;
    }

    /// <summary><see cref="KeyRegistry"/> stores this text, so its form must not change.</summary>
    public override string ToString() => $"{Table}.{Name}";

    private static EncryptedColumn From(IProperty property, Keyring keys)
    {
        var entity = (IEntityType)property.DeclaringType;
        var schemaPrefix = entity.GetSchema() is { } schema ? $"{Quote(schema)}." : "";
        return new(
            Table: schemaPrefix + Quote(entity.GetTableName()),
            Name: Quote(property.GetColumnName()),
            PrimaryKey: [.. entity.FindPrimaryKey()!.Properties.Select(part => Quote(part.GetColumnName()))],
            JsonType: property.IsJson() ? property.GetColumnType() : null,
            Cipher: property.CipherWith(keys));
    }

    private static string Quote(string? name) => $"\"{name}\"";

    private RowValue ReadRow(DbDataReader row)
    {
        object[] key = [.. PrimaryKey.Select((_, index) => row.GetValue(index + 1))];
        var stored = row.GetValue(0);
        return new(key, OldValue: stored, NewValue: Cipher.Reencrypt(stored));
    }

    /// <summary>
    /// Each row has its own transaction, so this cannot deadlock with the writer. The update skips a value that has
    /// changed since it was read, because the writer has then encrypted it with the first key already.
    /// </summary>
    private void AddUpdate(Session session, RowValue row)
    {
        var oldValue = $"${PrimaryKey.Length + 1}";
        var newValue = $"${PrimaryKey.Length + 2}";
        var cast = JsonType is null ? "" : $"::text::{JsonType}";
        var update = $"""
            UPDATE {Table} SET {Name} = {newValue}{cast}
            WHERE ({KeyList}) = ({KeyParameters}) AND {ValueSql} = {oldValue}
            """;
        session
            .Add("BEGIN")
            .Add("SET LOCAL synchronous_commit = off")
            .Add(update, [.. row.Key, row.OldValue, row.NewValue])
            .Add("COMMIT");
    }

    private sealed record RowValue(object[] Key, object OldValue, object NewValue);
}
