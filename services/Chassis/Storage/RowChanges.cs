using System.Collections.Concurrent;
using Npgsql;

namespace Orderflow.Chassis;

/// <summary>
/// A row whose changes wake every replica. PostgreSQL commits such transactions one at a time, so use it sparingly.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IWatched;

/// <summary>Learns, through PostgreSQL's LISTEN, that any replica has changed a watched row.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public class RowChanges(Database database, ILogger log) : Loop(log)
{
    internal const string Channel = "orderflow";

    private readonly ConcurrentDictionary<string, TaskCompletionSource> _waiting = new();

    /// <summary>
    /// Call this before you read the rows, and await it afterwards, so that you miss no change. It may also complete
    /// when nothing has changed.
    /// </summary>
    public Task NextChangeOf<T>() where T : Row, IWatched =>
        _waiting.GetOrAdd(typeof(T).Name, _ => new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;

    protected override async Task StepAsync(CancellationToken stopping)
    {
        await using var connection = database.CreateUnpooled();
        connection.Notification += (_, notice) => Wake(notice.Payload);
        await connection.OpenAsync(stopping);
        await using var listen = new NpgsqlCommand($"LISTEN {Channel}", connection);
        await listen.ExecuteNonQueryAsync(stopping);

        // Anything may have changed while there was no connection.
        foreach (var row in _waiting.Keys)
        {
            Wake(row);
        }

        while (true)
        {
            await connection.WaitAsync(stopping);
        }
    }

    private void Wake(string row)
    {
        if (_waiting.TryRemove(row, out var waiting))
        {
            waiting.SetResult();
        }
    }
}
