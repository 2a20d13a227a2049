using Npgsql;

namespace Orderflow.Chassis;

/// <summary>
/// A connection that gathers statements and sends them together, because a round trip costs more than a statement.
/// Disposing it rolls back a transaction that is still open.
/// </summary>
internal sealed class Session(NpgsqlConnection connection) : IAsyncDisposable
{
    private NpgsqlBatch _gathered = new(connection);
    private List<Action<NpgsqlDataReader>> _readers = [];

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

    /// <summary>
    /// Reads the rows of the statement that was added last, once it is sent. Readers are matched to results by their
    /// order, so if one statement of a round trip has a reader, each statement that returns rows needs one.
    /// </summary>
    public Session Reading(Action<NpgsqlDataReader> read)
    {
        _readers.Add(read);
        return this;
    }

    public async Task SendAsync()
    {
        await using var batch = Interlocked.Exchange(ref _gathered, new(connection));
        var readers = Interlocked.Exchange(ref _readers, []);
        await using var reader = await batch.ExecuteReaderAsync();
        foreach (var read in readers)
        {
            while (await reader.ReadAsync())
            {
                read(reader);
            }

            await reader.NextResultAsync();
        }

        // A later statement may have failed.
        while (await reader.NextResultAsync())
        {
        }
    }

    /// <summary>Sends the statements, and reads the rows of the one that returns any.</summary>
    public async Task<List<T>> ReadAsync<T>(Func<NpgsqlDataReader, T> read)
    {
        List<T> rows = [];
        await Reading(row => rows.Add(read(row))).SendAsync();
        return rows;
    }

    public ValueTask DisposeAsync()
    {
        _gathered.Dispose();
        return connection.DisposeAsync();
    }
}
