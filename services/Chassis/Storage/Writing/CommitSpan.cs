using System.Diagnostics;

namespace Orderflow.Chassis;

/// <summary>
/// Shows how long a decision waited for its commit, and puts what it did into the trace of each order that it changed.
/// </summary>
internal static class CommitSpan
{
    private const string Name = "commit";

    public static async Task<Outcome> WaitAsync(Work work)
    {
        var deciding = Activity.Current;
        var startedAt = DateTimeOffset.UtcNow;

        // What a performer stores in the middle of its call, as the sandbox provider does, counts as the call's time.
        var isInsideCall = deciding is { Kind: ActivityKind.Client } && work.FinishesIntent is null;
        using var commit = isInsideCall
            ? null
            : Spans.StartChild(Name, ActivityKind.Internal, work.KnownOrder, work.Cause.TraceParent);
        try
        {
            var outcome = await work.Committed;
            commit?.SetTag("orderflow.commit.decisions", work.BatchSize);
            commit?.SetTag("orderflow.commit.transaction_ms", Math.Round(work.TransactionTime.TotalMilliseconds, 1));
            foreach (var change in work.Changes)
            {
                if (deciding is not null && TraceLinks.IdOf(change.TraceParent) == deciding.TraceId.ToHexString())
                {
                    deciding.AboutOrder(change.OrderId).DescribePublished(change.Events);
                    commit?.AboutOrder(change.OrderId);
                }
                else
                {
                    AddToOrderTrace(change, work.SpanName ?? Name, startedAt, deciding);
                }
            }

            return outcome;
        }
        catch (Exception error)
        {
            commit?.Fail(error);
            throw;
        }
    }

    /// <summary>
    /// A later request, such as a dispatch, has a trace of its own, and a deadline has none. Which order they change is
    /// known only after the commit, so the order's trace gets its span afterwards.
    /// </summary>
    private static void AddToOrderTrace(TracedChange change, string name, DateTimeOffset startedAt, Activity? request)
    {
        using var span = Spans.StartChild(name, ActivityKind.Internal, change.OrderId, change.TraceParent, startedAt);
        span?.DescribePublished(change.Events);
        if (request is { Recorded: true })
        {
            span?.AddLink(new(request.Context));
        }
    }
}

/// <summary>The events that a decision published about one order, and the span that they were stored under.</summary>
internal sealed record TracedChange(Guid? OrderId, IReadOnlyList<IEvent> Events, string? TraceParent);
