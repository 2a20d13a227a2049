namespace Orderflow.Chassis;

/// <summary>A replica, running or stopped, that may have stored values that are encrypted with its key.</summary>
/// <param name="Columns">The encrypted columns that the replica's version knows.</param>
internal sealed record KeyUser(Guid Replica, string KeyId, string Columns, DateTimeOffset SeenAt, bool IsRunning);

/// <summary>
/// Records in the table <c>chassis_sealers</c> which replica encrypts with which key. A replica is recorded before its
/// first write, and stays there until <see cref="Reencryption"/> has rewritten its values. So the table tells which
/// keys the database needs, without a search of the data.
/// </summary>
internal sealed class KeyRegistry(
    ServiceInfo service, Database database, Keyring keys, TimeProvider time, ILogger<KeyRegistry> log)
    : IPeriodicJob, IHostedService, ILiveDiscrepancies
{
    private const string IsRunningSql = "(NOT has_left AND seen_at > now() - interval '45 seconds')";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(2);

    private static readonly Discrepancy KeyInUse = new(
        "key_in_use",
        "Give every replica the same Secrets__Keys, and keep both keys in it. "
        + "This entry goes by itself once all values are under the first.");

    private readonly Guid _replica = Guid.NewGuid();
    private readonly Lazy<List<EncryptedColumn>> _columns = new(() => EncryptedColumn.AllIn(database, keys));

    public IReadOnlyList<EncryptedColumn> Columns => _columns.Value;

    private string ColumnNames => string.Join(' ', Columns);

    /// <summary>Records this replica before it starts. If it lacks a key, this throws and changes nothing.</summary>
    public async Task JoinAsync()
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await JoinOnceAsync();
                return;
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                log.LogWarning("Waiting for the database: {Reason}", error.GetBaseException().Message);
                await Task.Delay(Backoff.Outage(attempt), time);
            }
        }
    }

    /// <summary>Returns the replicas that use, or used, another key or other columns than this replica.</summary>
    public async Task<List<KeyUser>> FindDifferentUsersAsync()
    {
        await using var session = await database.OpenSessionAsync();
        var users = await ReadUsersAsync(session);
        var ownColumns = ColumnNames;
        return users.FindAll(user => user.KeyId != keys.First.Id || user.Columns != ownColumns);
    }

    /// <summary>
    /// Removes replicas whose values have been re-encrypted. A replica that has been seen again since it was read is
    /// kept. This commit waits for the disk, which also makes the earlier commits of the re-encryption durable.
    /// </summary>
    public async Task RemoveAsync(List<KeyUser> users)
    {
        await using var session = await database.OpenSessionAsync();
        foreach (var user in users)
        {
            session.Add("DELETE FROM chassis_sealers WHERE replica = $1 AND seen_at = $2", user.Replica, user.SeenAt);
        }

        await session.SendAsync();
    }

    /// <summary>Returns the id of a key that one of the users has and this replica lacks, or null.</summary>
    public string? FindMissingKey(List<KeyUser> users) => users.Find(user => !keys.Ids.Contains(user.KeyId))?.KeyId;

    /// <summary>Lists each key, apart from the first, that the database still needs.</summary>
    public async Task<List<Discrepancy>> ListAsync()
    {
        var users = await FindDifferentUsersAsync();
        return users
            .Where(user => user.KeyId != keys.First.Id)
            .GroupBy(user => user.KeyId)
            .Select(group => KeyInUse.About(group.Key).Saying(service.Name, ExplainUse(group.Key, group)))
            .ToList();
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Records that this replica has stopped.</summary>
    public async Task StopAsync(CancellationToken cancellationToken)
    {
        // If the stop was cut short, the writer may still be writing. The replica then counts as stopped only once it
        // has not been seen for 45 seconds.
        if (!cancellationToken.IsCancellationRequested)
        {
            Task recording = RecordAndReadUsersAsync(hasLeft: true);
            await recording.WaitAsync(StopTimeout, cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Records that this replica is still running.</summary>
    public async Task<TimeSpan> RunAsync(CancellationToken stopping)
    {
        var users = await RecordAndReadUsersAsync(hasLeft: false).WaitAsync(stopping);
        if (FindMissingKey(users) is { } keyId)
        {
            log.LogError(
                "The database needs the key {Key}, which Secrets__Keys lacks on this replica. Work that needs it waits",
                keyId);
        }

        return Interval;
    }

    private static Task<List<KeyUser>> ReadUsersAsync(Session session) => session
        .Add($"SELECT replica, key_id, columns, seen_at, {IsRunningSql} FROM chassis_sealers")
        .ReadAsync(row => new KeyUser(
            Replica: row.GetGuid(0),
            KeyId: row.GetString(1),
            Columns: row.GetString(2),
            SeenAt: row.GetFieldValue<DateTimeOffset>(3),
            IsRunning: row.GetBoolean(4)));

    private async Task JoinOnceAsync()
    {
        // If two replicas with different keys start together, the lock makes the second one see the first.
        await using var session = await database.OpenSessionAsync();
        session.Add("BEGIN").Add("LOCK chassis_sealers IN EXCLUSIVE MODE");
        if (FindMissingKey(await ReadUsersAsync(session)) is { } keyId)
        {
            var problem = keys.IsEmpty ? "is not set" : "lacks a key";
            throw new SettingException(
                $"Secrets__Keys {problem}: the database of {service.Name} is encrypted with the key {keyId}. "
                + "Add that key. No data has been touched.");
        }

        // This replica's row replaces the rows of stopped replicas that had the same key and columns.
        session.Add(
            $"DELETE FROM chassis_sealers WHERE key_id = $1 AND columns = $2 AND NOT {IsRunningSql}",
            keys.First.Id, ColumnNames);
        RecordThisReplica(session, hasLeft: false);
        await session.Add("COMMIT").SendAsync();
    }

    private async Task<List<KeyUser>> RecordAndReadUsersAsync(bool hasLeft)
    {
        await using var session = await database.OpenSessionAsync();
        RecordThisReplica(session, hasLeft);
        return await ReadUsersAsync(session);
    }

    private void RecordThisReplica(Session session, bool hasLeft) => session.Add(
        """
        INSERT INTO chassis_sealers VALUES ($1, $2, $3, now(), $4)
        ON CONFLICT (replica) DO UPDATE SET seen_at = now(), has_left = $4
        """,
        _replica, keys.First.Id, ColumnNames, hasLeft);

    private string ExplainUse(string keyId, IEnumerable<KeyUser> users)
    {
        if (!keys.Ids.Contains(keyId))
        {
            return $"The database needs the key {keyId}, which this replica lacks.";
        }

        var otherKey = keys.Describe(keyId);
        var firstKey = keys.Describe(keys.First.Id);
        return users.Any(user => user.IsRunning)
            ? $"Another replica writes with {otherKey}, and this one with {firstKey}."
            : $"Values that were written with {otherKey} are being written again with {firstKey}.";
    }
}
