using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

/// <summary>When each stored intent of one kind is due. Replicas share this schedule through the database.</summary>
internal sealed class IntentSchedule(string kind, Database database, Keyring keys, TimeProvider time)
{
    /// <summary>How long a claim lasts. It is longer than a call may take.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(30);

    // A parked intent is due at this time, so that a replica of an older version leaves it alone too.
    private static readonly DateTimeOffset Never = new(9999, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>
    /// Claims due intents by moving their due time to the end of the lease. So no transaction stays open during a
    /// call, and the calls of a replica that dies fall due again by themselves.
    /// </summary>
    public async Task<List<StoredIntent>> ClaimAsync(int limit, Guid[] running)
    {
        await using var session = await database.OpenSessionAsync();
        if (database.Gate.IsClosed)
        {
            return [];
        }

        // The claim need not wait for the disk: losing it only makes the call due again.
        var intents = database.MapOf(typeof(StoredIntent));
        var sql = $"""
            UPDATE intents SET due_at = $1, attempts = attempts + 1, parked_by = NULL
            WHERE id = ANY(ARRAY(
                SELECT id FROM intents
                WHERE kind = $2 AND due_at <= $3 AND id <> ALL($4) AND {ColumnCipher.CanDecryptSql("data", "$6")}
                ORDER BY due_at LIMIT $5 FOR UPDATE SKIP LOCKED))
              AND set_config('synchronous_commit', 'off', true) IS NOT NULL
            RETURNING {intents.Columns}
            """;
        var now = time.GetUtcNow();
        return await session.Add(sql, now + Lease, kind, now, running, limit, keys.Ids)
            .ReadAsync(row => (StoredIntent)intents.Read(row));
    }

    public Task PostponeAsync(Guid id, DateTimeOffset until, string reason) => SetAsync(id, until, reason, null);

    /// <summary>Stops an intent from being claimed, until a build other than <paramref name="build"/> starts.</summary>
    public Task ParkAsync(Guid id, string reason, string build) => SetAsync(id, Never, reason, build);

    /// <summary>Makes due what other builds have parked, because this build may have the fix.</summary>
    public async Task UnparkOtherBuildsAsync(string build)
    {
        await using var session = await database.OpenSessionAsync();
        await session
            .Add(
                "UPDATE intents SET due_at = $1, parked_by = NULL WHERE kind = $2 AND due_at = $3 AND parked_by <> $4",
                time.GetUtcNow(), kind, Never, build)
            .SendAsync();
    }

    private async Task SetAsync(Guid id, DateTimeOffset dueAt, string reason, string? parkedBy)
    {
        await using var db = database.OpenChassis();
        await db.Intents.Where(intent => intent.Id == id).ExecuteUpdateAsync(set => set
            .SetProperty(intent => intent.DueAt, dueAt)
            .SetProperty(intent => intent.LastError, reason)
            .SetProperty(intent => intent.ParkedBy, parkedBy));
    }
}
