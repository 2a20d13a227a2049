namespace Orderflow.Notifications;

/// <summary>
/// The text messages about one order. They are sent one at a time, and do not wait for the mails. An order has this row
/// only if its buyer has opted in.
/// </summary>
public sealed record TextThread : OrderRow
{
    // If the provider's list does not show the earlier attempts, each retry may send the buyer a duplicate.
    private const int MaxUnclearAttempts = 5;

    public IReadOnlyList<TextMessage> Texts { get; init; } = [];

    /// <summary>The id of the text that is being sent.</summary>
    public string? Sending { get; init; }

    /// <summary>
    /// The provider's ids of the texts so far. They keep an earlier text from being mistaken for a later one that has
    /// the same words.
    /// </summary>
    public IReadOnlyList<string> Receipts { get; init; } = [];

    public TextMessage? TextOf(string id) => Texts.FirstOrDefault(text => text.Id == id);

    public TextThread AddTextsFor(IEnumerable<Mail> mails)
    {
        var newTexts = mails.Where(mail => TextOf(mail.Id) is null).Select(mail => new TextMessage(mail.Id));
        return this with { Texts = [.. Texts, .. newTexts] };
    }

    /// <summary>Starts to send the first pending text, unless another is being sent or the order must wait.</summary>
    /// <param name="since">No attempt to send that text was made before this time.</param>
    public Outcome<TextThread> SendNext(Correspondence mails, IRows rows, DateTimeOffset since)
    {
        var next = Texts.FirstOrDefault(text => text.Status == MailStatus.Pending);
        if (Sending is not null || next is null || mails.IsWaiting())
        {
            return Outcome.Unchanged(this);
        }

        if (IsUnwanted(next, mails, rows) || mails.HasRefundFailed(next.Id))
        {
            return Replace(next with { Status = MailStatus.Suppressed }).SendNext(mails, rows, since);
        }

        var mail = mails.MailOf(next.Id)!;
        var send = new SendText(OrderId, mails.CurrentOrder()!, mails.Current(mail), since, Receipts)
        {
            Resends = next.Resends,
            Doubts = next.Doubts,
            Statement = mails.StatementFor(mail),
        };
        return new Outcome<TextThread>(this with { Sending = next.Id }).Intending(send);
    }

    public Outcome<TextThread> RecordAnswer(SendText intent, TextAnswer answer, Correspondence mails, IRows rows)
    {
        if (Sending != intent.Mail.Id || TextOf(intent.Mail.Id) is not { } text)
        {
            return Outcome.Unchanged(this);
        }

        var isFromEarlierAttempt = text.Resends != intent.Resends || text.Doubts != intent.Doubts;
        if (isFromEarlierAttempt)
        {
            return Outcome.Unchanged(this);
        }

        var kind = Json.Name(intent.Mail.Kind);
        var unclearAttempts = text.Doubts + 1;
        return answer switch
        {
            TextAnswer.Accepted(var receipt) => Succeed(receipt),
            TextAnswer.Refused(var reason) => Fail(reason),
            TextAnswer.Unknown when unclearAttempts < MaxUnclearAttempts => Retry(),
            TextAnswer.Unknown(var reason) =>
                Fail($"It may not have been sent: {MaxUnclearAttempts} tries had no clear answer. {reason}"),
            _ => Finish(text with { Status = MailStatus.Suppressed }, mails, rows),
        };

        Outcome<TextThread> Succeed(string receipt)
        {
            var sent = new NotificationSent(OrderId, kind)
            {
                Channel = NotificationChannels.Sms,
                NotificationId = text.PublicId(OrderId),
            };
            var withReceipt = this with { Receipts = [.. Receipts, receipt] };
            return withReceipt
                .Finish(text with { Status = MailStatus.Sent }, mails, rows, sent)
                .Noting(new TextReceipt(receipt));
        }

        Outcome<TextThread> Fail(string reason)
        {
            var failed = new NotificationFailed(OrderId, kind, reason)
            {
                Channel = NotificationChannels.Sms,
                NotificationId = text.PublicId(OrderId),
            };
            return Finish(text with { Status = MailStatus.Failed, Error = reason }, mails, rows, failed);
        }

        Outcome<TextThread> Retry()
        {
            var updated = Replace(text with { Doubts = unclearAttempts });
            return new Outcome<TextThread>(updated).Intending(intent with { Doubts = unclearAttempts });
        }
    }

    /// <summary>Sends a text again, to the order's current number. A pending text is not sent twice.</summary>
    public Outcome<TextThread> Resend(TextMessage text, Correspondence mails, IRows rows)
    {
        if (text.Status == MailStatus.Pending)
        {
            return Outcome.Unchanged(this);
        }

        if (mails.HasRefundFailed(text.Id))
        {
            return Refusal.Conflict("This refund has failed since, so the text is no longer true.");
        }

        if (IsUnwanted(text, mails, rows))
        {
            return Refusal.Conflict(
                "It would be suppressed: the order has no phone number, has no consent to texts "
                + "or asks for no notifications, or the buyer has muted this kind.");
        }

        var pending = new TextMessage(text.Id) { Resends = text.Resends + 1 };
        return Replace(pending).SendNext(mails, rows, rows.Now);
    }

    /// <summary>Rebuilds the row after a restore. A text whose result was published is not sent again.</summary>
    public Outcome<TextThread> Recall(Story story, Correspondence mails, IRows rows)
    {
        var rebuilt = story.Missed.Aggregate(this, (thread, published) => thread.ApplyResult(published));
        var notedReceipts = story.Notes<TextReceipt>().Select(receipt => receipt.Id);
        rebuilt = rebuilt with { Sending = null, Receipts = [.. Receipts.Union(notedReceipts)] };

        // The next text may have been sent without its event being published, at any time since the order was placed.
        return rebuilt.SendNext(mails, rows, since: mails.Order!.PlacedAt);
    }

    private static bool IsUnwanted(TextMessage text, Correspondence mails, IRows rows)
    {
        if (mails.CurrentOrder() is not { Customer: { SmsOptIn: true, Phone.Length: > 0 } } order)
        {
            return true;
        }

        return mails.MailOf(text.Id)!.IsUnwanted(order, rows);
    }

    private Outcome<TextThread> Finish(TextMessage finished, Correspondence mails, IRows rows, params IEvent[] events)
    {
        var updated = Replace(finished) with { Sending = null };
        return new Outcome<TextThread>(updated, events).Then(thread => thread.SendNext(mails, rows, rows.Now));
    }

    private TextThread ApplyResult(IEvent published) => published switch
    {
        NotificationSent sent => Mark(sent.NotificationId, MailStatus.Sent, error: null),
        NotificationFailed failed => Mark(failed.NotificationId, MailStatus.Failed, failed.Reason),
        _ => this,
    };

    private TextThread Mark(string? id, MailStatus status, string? error)
    {
        var finished = Texts.FirstOrDefault(text => text.PublicId(OrderId) == id);
        return finished is null ? this : Replace(finished with { Status = status, Error = error });
    }

    private TextThread Replace(TextMessage changed) =>
        this with { Texts = [.. Texts.Select(text => text.Id == changed.Id ? changed : text)] };
}
