namespace Orderflow.Gateway.Console.Shipments;

/// <summary>The page refreshes by itself, and the label on the box does not. So a change since it was opened stops the dispatch once.</summary>
public sealed class SeenRevision(Shipment opened)
{
    private int _seen = opened.Revision;

    /// <summary>The revision to send. The next one is that of <paramref name="now"/>.</summary>
    public int Take(Shipment now) => Interlocked.Exchange(ref _seen, now.Revision);
}
