namespace Orderflow.Journal;

/// <summary>The timeout of an order's events that wait for their causes.</summary>
public sealed record StopWaiting(Guid OrderId) : Intent(OrderId)
{
    protected override TimeSpan Delay => Recorder.LongestWait;
}

/// <summary>Makes no outside call. The intent serves only as a timer that outlasts a restart.</summary>
public sealed class StopWaitingPerformer : IPerformer<StopWaiting>
{
    public Task<Func<IRows, Outcome>> PerformAsync(StopWaiting intent, CancellationToken cancellation) =>
        Task.FromResult<Func<IRows, Outcome>>(rows => Recorder.StopWaiting(rows, intent.OrderId));
}
