namespace Orderflow.Chassis;

/// <summary>
/// Encrypts every stored value with the first key. That covers the clear values when a key is first set, and the values
/// of the old key after a rotation. The job waits until all running replicas have the same first key, because they
/// would otherwise undo each other's work.
/// </summary>
internal sealed class Reencryption(
    Database database, Keyring keys, KeyRegistry registry, TimeProvider time, ILogger<Reencryption> log) : IPeriodicJob
{
    private static readonly TimeSpan IdleInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RotatingInterval = TimeSpan.FromSeconds(1);

    public async Task<TimeSpan> RunAsync(CancellationToken stopping)
    {
        var others = await registry.FindDifferentUsersAsync().WaitAsync(stopping);
        if (others is [])
        {
            return IdleInterval;
        }

        var mustWait = others.Exists(other => other.IsRunning) || registry.FindMissingKey(others) is not null;
        if (mustWait)
        {
            return RotatingInterval;
        }

        var isAllClearText = keys.First == SecretKey.None
            && others.TrueForAll(other => other.KeyId == SecretKey.None.Id);
        if (!isAllClearText)
        {
            foreach (var column in registry.Columns)
            {
                await ReencryptAsync(column, stopping);
            }
        }

        await registry.RemoveAsync(others).WaitAsync(stopping);
        log.Log(
            isAllClearText ? LogLevel.Debug : LogLevel.Information,
            "Every stored token and secret is now written with {Key}",
            keys.Describe(keys.First.Id));
        return RotatingInterval;
    }

    private async Task ReencryptAsync(EncryptedColumn column, CancellationToken stopping)
    {
        object[]? lastRow = [];
        while (true)
        {
            var began = time.GetTimestamp();
            lastRow = await ReencryptBatchAsync(column, lastRow).WaitAsync(stopping);
            if (lastRow is null)
            {
                return;
            }

            // A pause as long as the batch took leaves half of the database's time to the orders.
            await Task.Delay(time.GetElapsedTime(began), time, stopping);
        }
    }

    private async Task<object[]?> ReencryptBatchAsync(EncryptedColumn column, object[] after)
    {
        await using var session = await database.OpenSessionAsync();
        return await column.ReencryptBatchAsync(session, after);
    }
}
