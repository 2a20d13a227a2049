using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Notifications;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Mailing;

/// <summary>One notification as the buyer reads it, on each channel.</summary>
internal sealed record Letter(string Subject, string Text, string Html, string Sms);

/// <summary>Plays events on a <see cref="Desk"/> with a mail server and a text provider that take everything, and reads what they got.</summary>
internal static class Letters
{
    private static readonly Templates BuiltIn = Templates.Load(null);

    /// <summary>No timer fires, so what has been sent did not need one.</summary>
    public static Outcome Answer(Desk desk, Intent intent) => intent switch
    {
        SendMail call => desk.Mails().Sent(call.Mail, desk),
        SendText call => Texting.Answered(desk.Mails(), call, new TextAnswer.Accepted(call.Mail.Id), desk),
        _ => Outcome.Nothing,
    };

    public static Desk Playing(this Desk desk, params IEvent[] facts)
    {
        foreach (var fact in facts)
        {
            desk.Hearing(fact).Sending();
        }

        return desk;
    }

    public static Desk Sending(this Desk desk)
    {
        for (var call = 0; call < desk.Intended.Count; call++)
        {
            desk.Apply(Answer(desk, desk.Intended[call]));
        }

        return desk;
    }

    public static Desk TimingOut(this Desk desk)
    {
        foreach (var timer in desk.Intended.OfType<StopWaiting>().ToList())
        {
            desk.Apply(TextDesk.Texting.WithTexts<StopWaiting>(Correspondence.TimedOut)(desk.Mails(), timer, desk));
        }

        return desk.Sending();
    }

    public static Desk Resending(this Desk desk, string id)
    {
        desk.Apply(desk.Mails().Resend(desk.Mails().MailOf(id)!, desk));
        return desk.Sending();
    }

    public static List<SendMail> MailCalls(this Desk desk) => [.. desk.Intended.OfType<SendMail>()];

    public static Task<Letter> LastLetterAsync(this Desk desk, Templates? templates = null) => ReadAsync(desk.MailCalls()[^1], templates);

    public static async Task<Letter> ReadAsync(SendMail call, Templates? templates = null)
    {
        templates ??= BuiltIn;
        using var mail = await new MailComposer(new(), templates, new(new())).ComposeAsync(call.Order, call.Mail, call.Statement);
        var local = templates.For(call.Order.Customer.Locale, call.Mail.Kind);
        var values = new TemplateValues(new(), local, call.Order, call.Mail, call.Statement, unsubscribe: null);
        var sms = await Fluid.FluidTemplateExtensions.RenderAsync(local.Sms, values.NewContext());
        return new(mail.Subject!, mail.TextBody!.ReplaceLineEndings("\n"), mail.HtmlBody!, sms.Trim());
    }
}
