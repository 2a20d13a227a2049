using Npgsql;

namespace Orderflow.Chassis;

/// <summary>
/// A connection that gathers statements and sends them together, because a round trip costs more than a statement.
/// Disposing it rolls back a transaction that is still open.
/// </summary>
internal sealed class Session(NpgsqlConnection connection) : IAsyncDisposable
{
    private NpgsqlBatch _gathered = new(connection);

    /// <summary>Adds a statement to the next round trip. Its values are <c>$1</c>, <c>$2</c> and so on.</summary>
    public Session Add(string sql, params IEnumerable<object> values)
    {
        var command = new NpgsqlBatchCommand(sql);
        foreach (var value in values)
        {
            command.Parameters.Add(new NpgsqlParameter { Value = value });
        }

        _gathered.BatchCommands.Add(command);
        return this;
    }

    public async Task SendAsync()
    {
        await using var batch = Take();
        await batch.ExecuteNonQueryAsync();
    }

    /// <summary>Sends the statements, and reads the rows of the one that returns any.</summary>
    public async Task<List<T>> ReadAsync<T>(Func<NpgsqlDataReader, T> read)
    {
        await using var batch = Take();
        await using var reader = await batch.ExecuteReaderAsync();
        List<T> rows = [];
        while (await reader.ReadAsync())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    public ValueTask DisposeAsync()
    {
        _gathered.Dispose();
        return connection.DisposeAsync();
    }

    private NpgsqlBatch Take() => Interlocked.Exchange(ref _gathered, new(connection));
}
