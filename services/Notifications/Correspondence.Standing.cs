namespace Orderflow.Notifications;

/// <summary>Tracks an order's units and money, so that every mail can show the order's current state.</summary>
public sealed partial record Correspondence
{
    /// <summary>Null for an order that ships complete and has no credit or refund.</summary>
    public Standing? Standing { get; init; }

    public static Outcome<Correspondence> UnitsCancelled(Correspondence? mails, OrderUnitsCancelled order, IRows rows)
    {
        mails ??= Empty(order);
        return mails.UpdateStanding(standing => standing.With(order)).SendOrWait(rows);
    }

    public static Outcome<Correspondence> ReturnReceived(Correspondence? mails, OrderReturnReceived order, IRows rows)
    {
        mails ??= Empty(order);
        return mails.UpdateStanding(standing => standing.With(order)).SendOrWait(rows);
    }

    public static Outcome<Correspondence> BalanceChanged(
        Correspondence? mails, PaymentBalanceChanged payment, IRows rows)
    {
        mails ??= Empty(payment);
        return mails.UpdateStanding(standing => standing.With(payment.Balance)).SendOrWait(rows);
    }

    /// <summary>A refund can fail weeks after it seemed to succeed. The mail about it is then no longer true.</summary>
    public static Outcome<Correspondence> RefundFailed(Correspondence? mails, PaymentRefundFailed refund)
    {
        mails ??= Empty(refund);
        var mailId = RefundMailId(refund.RefundId);
        if (mails.HasRefundFailed(mailId))
        {
            return Outcome.Unchanged(mails);
        }

        return new(mails.UpdateStanding(
            standing => standing with { FailedRefunds = [.. standing.FailedRefunds, mailId] }));
    }

    public static Outcome<Correspondence> TimedOut(Correspondence? mails, StopWaiting timer, IRows rows)
    {
        var updated = mails!.UpdateStanding(
            standing => standing with { WaitTimedOut = Math.Max(standing.WaitTimedOut, timer.Progress) });
        return updated.SendNext(rows);
    }

    /// <summary>Whether mails and texts must wait, because the known units and money do not agree yet.</summary>
    public bool IsWaiting()
    {
        var isTimerRunning = Standing?.WaitBegun > Standing?.WaitTimedOut;
        return isTimerRunning && NewStatementBuilder()!.AwaitsEvents;
    }

    public bool HasRefundFailed(string mailId) => Standing?.FailedRefunds.Contains(mailId) == true;

    public Statement StatementFor(Mail mail) => NewStatementBuilder()!.StatementFor(mail);

    private static string RefundMailId(Guid refundId) => $"refunded-{refundId:N}";

    private StatementBuilder? NewStatementBuilder() =>
        Order is null ? null : new StatementBuilder(Order, Mails, Standing ?? Standing.AsPlaced);

    private Correspondence UpdateStanding(Func<Standing, Standing> update)
    {
        var before = Standing ?? Standing.AsPlaced;
        var after = update(before);
        return after == before ? this : this with { Standing = after };
    }

    /// <summary>The last step of every handler that may have added a mail or changed the units or the money.</summary>
    private Outcome<Correspondence> SendOrWait(IRows rows) =>
        AddCancellationMails().WaitIfNeeded().Then(mails => mails.SendNext(rows));

    private Outcome<Correspondence> WaitIfNeeded()
    {
        if (NewStatementBuilder() is not { AwaitsEvents: true, Progress: var progress })
        {
            return Outcome.Unchanged(this);
        }

        var hasWaitBegun = progress <= Standing?.WaitBegun;
        if (hasWaitBegun)
        {
            return Outcome.Unchanged(this);
        }

        var waiting = UpdateStanding(standing => standing with { WaitBegun = progress });
        return new Outcome<Correspondence>(waiting).Intending(new StopWaiting(OrderId, progress));
    }

    /// <summary>
    /// Adds a mail for each cancellation of units that has none. A replay of the history can bring a cancellation from
    /// before the upgrade to version 1.2. Such a cancellation is old, and gets no mail.
    /// </summary>
    private Correspondence AddCancellationMails()
    {
        if (Order is null || Standing is null)
        {
            return this;
        }

        var newMails = Standing.Cancellations
            .Where(change => !Order.IsFromBeforeUpgrade() || change.IsKnownToBeSinceUpgrade)
            .Select(CancellationMail)
            .Where(mail => MailOf(mail.Id) is null)
            .ToList();
        return newMails is [] ? this : this with { Mails = [.. Mails, .. newMails] };
    }

    private static Mail CancellationMail(UnitChange change) =>
        new($"units-cancelled-{change.Version}", MailKind.UnitsCancelled) { Cancellation = change };
}
