namespace Orderflow.Journal;

/// <summary>What a <see cref="DeliveryBacklog"/> has changed in memory since its last commit.</summary>
internal sealed class UnsavedChanges
{
    /// <summary>The deliveries and attempts that are new or changed.</summary>
    public List<Row> Rows { get; } = [];

    /// <summary>The ids of the deliveries to delete.</summary>
    public List<string> FinishedIds { get; } = [];

    public bool DisablesSubscription { get; set; }

    /// <summary>The decision that stores the changes with the progress, unless the lease is lost.</summary>
    public Outcome Save(IRows rows, Progress progress)
    {
        // An order may have been erased while its request was in flight. The response must not be stored then.
        var erasedAttempts = Rows.OfType<Attempt>()
            .Where(attempt => attempt.View.Error is not null && rows.IsErased(attempt.OrderId))
            .ToHashSet();

        var storedProgress = rows.Find<Progress>(progress.Id);
        if (storedProgress is null || storedProgress.Owner != progress.Owner)
        {
            return Outcome.Nothing;
        }

        ReadChangedRows(rows);
        List<Row> finished = [.. FinishedIds.Select(rows.Find<Delivery>).OfType<Delivery>()];
        if (rows.Find<Subscription>(progress.Id) is not { } subscription)
        {
            return Outcome.Nothing;
        }

        if (DisablesSubscription)
        {
            subscription = subscription with { Status = SubscriptionStatus.Disabled };
        }

        var safeProgress = WithoutErasedData(progress, storedProgress, hasErasedAttempt: erasedAttempts.Count > 0);
        var safeRows = Rows.Select(row =>
            row is Attempt attempt && erasedAttempts.Contains(attempt) ? attempt.WithoutResponseBody() : row);
        return new() { Rows = [subscription, safeProgress, .. safeRows], Removed = finished };
    }

    private static Progress WithoutErasedData(Progress progress, Progress stored, bool hasErasedAttempt)
    {
        // An erasure may have shortened the stored error, and the copy in memory must not bring the text back.
        var isErrorStored = stored.LastErrorAt == progress.LastErrorAt;
        if (isErrorStored)
        {
            return progress with { LastError = stored.LastError };
        }

        return hasErasedAttempt ? progress.WithoutResponseBody() : progress;
    }

    /// <summary>The writer updates a row only if the decision has read it.</summary>
    private void ReadChangedRows(IRows rows)
    {
        foreach (var row in Rows)
        {
            if (row is Delivery)
            {
                rows.Find<Delivery>(row.Key);
            }
            else
            {
                rows.Find<Attempt>(row.Key);
            }
        }
    }
}
