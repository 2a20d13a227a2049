using Npgsql;

namespace Orderflow.Chassis;

/// <summary>
/// Closes the <see cref="WorkGate"/> when the database may be a restored copy. It checks each new connection, because a
/// database can be swapped under a running service.
/// </summary>
internal sealed class RestoreDetector
{
    /// <summary>Signals each time that the check of a connection has closed the gate.</summary>
    public WakeSignal Detected { get; } = new();

    /// <summary>
    /// The stored <see cref="RestoreState.CurrentAt"/> when the gate last opened. A database with an earlier value has
    /// gone back in time.
    /// </summary>
    public DateTimeOffset CurrentAt { get; set; } = DateTimeOffset.UnixEpoch;

    /// <summary>The gate starts closed, and <see cref="RestoreCheck"/> opens it.</summary>
    public void Watch(Database database)
    {
        database.Gate.Close();
        database.ConnectionChecks.Add(connection => CheckAsync(connection, database.Gate));
    }

    private async Task CheckAsync(NpgsqlConnection connection, WorkGate gate)
    {
        const string IsCurrent = $"""
            SELECT stage = 'Current' AND current_at >= $1 AND place = {RestoreState.CurrentPlaceSql}
            FROM chassis_provenance
            """;
        await using var query = new NpgsqlCommand(IsCurrent, connection);
        query.Parameters.Add(new() { Value = CurrentAt });
        if (await query.ExecuteScalarAsync() is not true)
        {
            gate.Close();
            Detected.Wake();
        }
    }
}
