namespace Orderflow.Chassis;

/// <summary>Too many decisions wait for locks already. The caller must bring this one again later.</summary>
internal sealed class TooManyLockWaitsException() : Exception("Too many decisions are waiting for a lock.");

/// <summary>A lock, and the time for which decisions have kept meeting it.</summary>
internal sealed record LockWait(DatabaseLock Lock, DateTimeOffset Since, DateTimeOffset LastSeen);

/// <summary>
/// The decisions that need something which another transaction has locked. They wait here and are retried, so that the
/// writer can commit all the other decisions meanwhile.
/// </summary>
internal sealed class LockWaits(WorkQueue queue, TimeProvider time)
{
    /// <summary>Half of the events that a service handles at once. The other half stays free for other rows.</summary>
    private const int MaxWaiting = 64;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(250);

    // PostgreSQL does not say when a lock is released. One that no retry has met for this long is gone.
    private static readonly TimeSpan ForgetAfter = TimeSpan.FromSeconds(3);

    private readonly Lock _guard = new();
    private readonly Dictionary<string, LockWait> _byTransaction = [];
    private readonly HashSet<Work> _waiting = [];

    /// <summary>
    /// True once the same lock has been met twice. Replicas lock each other's rows all the time, but only for a moment,
    /// and then it is better to wait for the row than to skip it.
    /// </summary>
    public bool HasLastingLock => Current().Exists(wait => wait.LastSeen > wait.Since);

    /// <summary>The locks that decisions are waiting for, the oldest first.</summary>
    public List<LockWait> Current()
    {
        lock (_guard)
        {
            var cutoff = time.GetUtcNow() - ForgetAfter;
            foreach (var (transaction, wait) in _byTransaction)
            {
                if (wait.LastSeen < cutoff)
                {
                    _byTransaction.Remove(transaction);
                }
            }

            return [.. _byTransaction.Values.OrderBy(wait => wait.Since)];
        }
    }

    /// <summary>Queues the decisions again after a pause. Only the writer's own loop calls this.</summary>
    public void SetAside(List<Work> blocked)
    {
        _waiting.RemoveWhere(work => work.IsCompleted || work.IsAbandoned);
        if (blocked is [])
        {
            return;
        }

        Remember(blocked.Select(work => work.BlockedBy!));
        List<Work> retried = [];
        foreach (var work in blocked)
        {
            var hasPlace = _waiting.Contains(work) || _waiting.Count < MaxWaiting;
            if (hasPlace || !work.CanBeBroughtAgain)
            {
                _waiting.Add(work);
                retried.Add(work);
            }
            else
            {
                work.Fail(new TooManyLockWaitsException());
            }
        }

        Task.Delay(RetryAfter, time).ContinueWith(_ => retried.ForEach(queue.Add), TaskScheduler.Default);
    }

    private void Remember(IEnumerable<DatabaseLock> locks)
    {
        lock (_guard)
        {
            var now = time.GetUtcNow();
            foreach (var met in locks)
            {
                var known = _byTransaction.GetValueOrDefault(met.Transaction) ?? new(met, Since: now, LastSeen: now);
                _byTransaction[met.Transaction] = known with { LastSeen = now };
            }
        }
    }
}
