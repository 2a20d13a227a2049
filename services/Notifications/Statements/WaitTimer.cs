namespace Orderflow.Notifications;

/// <summary>
/// Ends a wait for missing events. A service that is down, or a lost event, then delays a mail only briefly.
/// </summary>
public sealed record StopWaiting(Guid OrderId, long Progress) : Intent(OrderId)
{
    protected override TimeSpan Delay => TimeSpan.FromMinutes(1);
}

public sealed class WaitTimer(Texting texting) : IPerformer<StopWaiting>
{
    public Task<Func<IRows, Outcome>> PerformAsync(StopWaiting intent, CancellationToken cancellation)
    {
        var timedOut = texting.WithTexts<StopWaiting>(Correspondence.TimedOut);
        return Task.FromResult(intent.Answer<Correspondence>((mails, rows) => timedOut(mails, intent, rows)));
    }
}
