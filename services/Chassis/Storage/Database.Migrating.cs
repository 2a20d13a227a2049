using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Orderflow.Chassis;

public sealed partial class Database
{
    private const long MigrationLock = 0x4F72_6465_7266_6C6F;

    /// <summary>Waits for the server, then migrates. Replicas that start together take turns.</summary>
    internal async Task MigrateAsync(CancellationToken cancellation)
    {
        // A row type that cannot be stored must stop the start, not the first event that uses it.
        _ = _maps.Value;
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await MigrateUnderLockAsync(cancellation);
                return;
            }
            // A replica of the older version may be at work, and win a deadlock against a migration.
            catch (Exception error) when (IsOutage(error) || SqlStateOf(error) is PostgresErrorCodes.DeadlockDetected)
            {
                _log.LogWarning("Waiting for the database: {Reason}", DriverErrorIn(error)?.Message);
                await Task.Delay(Backoff.Outage(attempt), cancellation);
            }
        }
    }

    private async Task MigrateUnderLockAsync(CancellationToken cancellation)
    {
        await using var connection = CreateUnpooled();
        await connection.OpenAsync(cancellation);
        await using var takeLock = new NpgsqlCommand($"SELECT pg_advisory_lock({MigrationLock})", connection);
        takeLock.CommandTimeout = 0;
        await takeLock.ExecuteNonQueryAsync(cancellation);

        await MigrateAsync(Open(), cancellation);
        await MigrateAsync(OpenChassis(), cancellation);
    }

    private static async Task MigrateAsync(ServiceDb db, CancellationToken cancellation)
    {
        await using (db)
        {
            db.Database.SetCommandTimeout(TimeSpan.FromHours(1));
            var pending = await db.Database.GetPendingMigrationsAsync(cancellation);
            if (pending.Any())
            {
                await db.Database.MigrateAsync(cancellation);
            }
        }
    }
}
