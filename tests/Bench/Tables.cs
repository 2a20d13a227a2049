using Npgsql;

namespace Orderflow.Bench;

/// <summary>SQL on each service's database.</summary>
internal sealed class Tables(Stack stack) : IAsyncDisposable
{
    private readonly Dictionary<string, NpgsqlDataSource> _sources =
        stack.Databases.ToDictionary(database => database.Key, database => NpgsqlDataSource.Create($"{database.Value};Command Timeout=600;Options=-c jit=off"));

    public async Task ExecuteAsync(string service, string sql, params object[] values)
    {
        await using var command = Command(service, sql, values);
        await command.ExecuteNonQueryAsync();
    }

    public async Task<T> ScalarAsync<T>(string service, string sql, params object[] values) =>
        (await ListAsync(service, sql, row => row.GetFieldValue<T>(0), values)).Single();

    public async Task<List<T>> ListAsync<T>(string service, string sql, Func<NpgsqlDataReader, T> read, params object[] values)
    {
        await using var command = Command(service, sql, values);
        await using var rows = await command.ExecuteReaderAsync();
        List<T> found = [];
        while (await rows.ReadAsync())
        {
            found.Add(read(rows));
        }

        return found;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var source in _sources.Values)
        {
            await source.DisposeAsync();
        }
    }

    private NpgsqlCommand Command(string service, string sql, object[] values)
    {
        var command = _sources[service].CreateCommand(sql);
        command.Parameters.AddRange(Array.ConvertAll(values, value => new NpgsqlParameter { Value = value }));
        return command;
    }
}
