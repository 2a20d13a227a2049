namespace Orderflow.Storefronts;

/// <summary>
/// Counts the requests for one kind of sync on a sale. Only one sync of a kind runs at a time. All the requests that
/// arrive while it runs are served by one further sync.
/// </summary>
/// <param name="Asked">How often a sync has been requested.</param>
/// <param name="Done">How many of those requests a finished sync has served.</param>
/// <param name="Failures">How many syncs in a row have failed or could not finish.</param>
public sealed record SyncProgress(int Asked = 0, int Done = 0, int Failures = 0)
{
    public bool IsPending() => Asked > Done;

    public SyncProgress WithRequest() => this with { Asked = Asked + 1 };

    /// <param name="atStart">The progress as the sync read it when it started.</param>
    public SyncProgress AfterSync(SyncProgress atStart, bool hasFailed) =>
        this with { Done = atStart.Asked, Failures = hasFailed ? Failures + 1 : 0 };
}
