namespace Orderflow.Notifications;

/// <summary>
/// Adds text messages to the decisions about an order's mails. The <see cref="Correspondence"/> stays the main row of
/// every outcome. The events about mails and texts then form one chain in the history, and a restore uses that chain
/// to find the events that it has missed.
/// </summary>
public sealed class Texting(SmsSettings settings)
{
    private bool IsOn => settings.Provider != SmsProvider.None;

    /// <summary>
    /// Extends a decision about mails. The result also adds a text for each mail that has become due, and sends the
    /// texts whose wait has ended.
    /// </summary>
    public MailDecision<TEvent> WithTexts<TEvent>(MailDecision<TEvent> decide) =>
        (before, received, rows) => AddTexts(before, decide(before, received, rows), rows);

    /// <summary>Rebuilds an order's mails and texts after a restore.</summary>
    public Outcome<Correspondence> Recall(Correspondence? before, Story story, IRows rows)
    {
        var mailOutcome = Correspondence.Recall(before, story, rows);
        var after = mailOutcome.State;
        var thread = ThreadOf(after, rows).AddTextsFor(MailsToText(before, after));
        return thread.Texts is [] ? mailOutcome : Combine(mailOutcome, thread.Recall(story, after, rows));
    }

    /// <summary>Returns null if the order has no such text.</summary>
    public Outcome<Correspondence>? Resend(Correspondence mails, string id, IRows rows)
    {
        var thread = ThreadOf(mails, rows);
        if (thread.TextOf(id) is not { } text)
        {
            return null;
        }

        if (!IsOn)
        {
            return Refusal.Conflict("Text messages are off: Notifications__Sms__Provider is none.");
        }

        return Combine(Outcome.Unchanged(mails), thread.Resend(text, mails, rows));
    }

    public static Outcome<Correspondence> Answered(Correspondence mails, SendText intent, TextAnswer answer, IRows rows)
    {
        var textOutcome = ThreadOf(mails, rows).RecordAnswer(intent, answer, mails, rows);
        return Combine(Outcome.Unchanged(mails), textOutcome);
    }

    private static TextThread ThreadOf(Correspondence mails, IRows rows)
    {
        // The preference is always read before the thread, so that their tables are always locked in the same order.
        if (mails.CurrentOrder() is { } order)
        {
            _ = Preference.Of(order.Customer.Email, rows);
        }

        return rows.Find<TextThread>(mails.OrderId) ?? new() { OrderId = mails.OrderId };
    }

    private static Outcome<Correspondence> Combine(Outcome<Correspondence> mails, Outcome<TextThread> texts)
    {
        if (texts.Refusal is { } refusal)
        {
            return refusal;
        }

        return mails with
        {
            Rows = [.. mails.Rows, .. texts.Rows],
            Events = [.. mails.Events, .. texts.Events],
            Intents = [.. mails.Intents, .. texts.Intents],
            Notes = [.. mails.Notes, .. texts.Notes],
        };
    }

    private Outcome<Correspondence> AddTexts(Correspondence? before, Outcome<Correspondence> mailOutcome, IRows rows)
    {
        var after = mailOutcome.State;
        var newlyDue = MailsToText(before, after);
        var hasStoppedWaiting = before?.IsWaiting() == true && !after.IsWaiting();
        var mayHaveTextToSend = newlyDue is not [] || (hasStoppedWaiting && ThreadOf(after, rows).Texts is not []);
        if (!mayHaveTextToSend)
        {
            return mailOutcome;
        }

        var textOutcome = ThreadOf(after, rows).AddTextsFor(newlyDue).SendNext(after, rows, rows.Now);
        return Combine(mailOutcome, textOutcome);
    }

    /// <summary>
    /// Only a mail that has just become due gets a text. So a late opt-in, or a provider that is set later, causes no
    /// texts about old events.
    /// </summary>
    private List<Mail> MailsToText(Correspondence? before, Correspondence after)
    {
        if (!IsOn || after.CurrentOrder() is not { Customer.SmsOptIn: true })
        {
            return [];
        }

        return [.. after.Mails.Where(mail => after.IsDue(mail) && !WasDue(mail))];

        bool WasDue(Mail mail) => before?.MailOf(mail.Id) is not null && before.IsDue(mail);
    }
}
