using System.ComponentModel.DataAnnotations;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Notifications;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Mailing;

public class TextDecisionTests
{
    [Theory]
    [InlineData(NotificationChannels.Sms)]
    [InlineData(NotificationChannels.Email)]
    public void Each_piece_of_news_goes_once_on_one_channel_while_the_other_is_down_in_any_order(string working) => Desk.InEveryOrder(
        [TextDesk.Placed, Split.First, Split.Second, Split.Shipped], TextDesk.Hear,
        answer: (desk, intent) => intent is SendText == (working == NotificationChannels.Sms) ? Answer(desk, intent) : Outcome.Nothing,
        check: desk =>
        {
            var sent = desk.Announced.Cast<NotificationSent>().ToList();
            Assert.Equal([(working, "placed"), (working, "shipped"), (working, "shipped")], sent.Select(news => (news.Channel, news.Kind)));
            Assert.Equal((3, 4), (sent.DistinctBy(news => news.NotificationId).Count(), desk.Intended.Count));
        });

    [Fact]
    public void An_opt_in_before_the_dispatch_brings_the_parcels_text_in_any_order() => Desk.InEveryOrder(
        [Split.Placed, Change(TextDesk.Placed.Customer), Facts.Shipped with { Revision = 1 }], TextDesk.Hear, answer: Answer,
        check: desk => Assert.Single(desk.TextCalls(), call => call.Mail.Kind == MailKind.Shipped));

    [Fact]
    public void A_late_opt_in_sends_no_old_news() =>
        Assert.Equal([MailKind.Refunded], new Desk().Hearing(Split.Placed, Facts.Shipped, Change(TextDesk.Placed.Customer), TextDesk.Refund(5)).TextCalls().Select(call => call.Mail.Kind));

    [Fact]
    public void With_no_provider_or_no_opt_in_there_are_only_mails()
    {
        var off = new Texting(new()).WithTexts<OrderPlaced>(Correspondence.Placed)(null, TextDesk.Placed, new Desk());
        var unasked = TextDesk.Hear(new(), TextDesk.Placed with { Customer = TextDesk.Placed.Customer with { SmsOptIn = false } });

        Assert.All([off, unasked], outcome =>
        {
            Assert.IsType<Correspondence>(Assert.Single(outcome.Rows));
            Assert.IsType<SendMail>(Assert.Single(outcome.Intents));
        });
    }

    [Theory]
    [InlineData("no phone")]
    [InlineData("notify false")]
    [InlineData("muted")]
    public void An_unwanted_text_is_suppressed_and_cannot_be_sent_again(string why)
    {
        var desk = new Desk(new Preference("buyer@example.com", why == "muted" ? [MailKind.Placed] : [])).Hearing(TextDesk.Placed with
        {
            Notify = why != "notify false",
            Customer = TextDesk.Placed.Customer with { Phone = why == "no phone" ? null : TextDesk.Number },
        });

        Assert.Equal(MailStatus.Suppressed, Assert.Single(desk.Texts()).Status);
        Assert.Empty(desk.TextCalls());
        Assert.Equal(409, TextDesk.Texting.Resend(desk.Mails(), "placed", desk)!.Refusal!.Status);
    }

    [Fact]
    public void A_buyer_with_no_mail_address_still_gets_texts() =>
        Assert.IsType<SendText>(Assert.Single(new Desk().Hearing(TextDesk.Placed with { Customer = TextDesk.Placed.Customer with { Email = "" } }).Intended));

    [Fact]
    public void A_text_that_waits_is_dropped_when_the_buyer_opts_out()
    {
        var desk = new Desk().Hearing(TextDesk.Placed, Split.First, Change(Split.Placed.Customer));

        desk.Apply(Answer(desk, desk.TextCalls()[0]));

        Assert.Equal([MailStatus.Sent, MailStatus.Suppressed], desk.Texts().Select(text => text.Status));
    }

    [Fact]
    public void An_unclear_answer_is_followed_up_later_and_once_and_the_fifth_fails_the_text()
    {
        var desk = new Desk().Hearing(TextDesk.Placed);
        for (var call = 0; call < desk.TextCalls().Count && call < 10; call++)
        {
            desk.Apply(Texting.Answered(desk.Mails(), desk.TextCalls()[call], new TextAnswer.Unknown("Timeout"), desk));
            desk.Apply(Texting.Answered(desk.Mails(), desk.TextCalls()[call], new TextAnswer.Unknown("Timeout"), desk));
        }

        Assert.Equal([0, 60, 60, 60, 60], desk.TextCalls().Select(call => ((Intent)call).Delay.TotalSeconds));
        Assert.StartsWith("It may not have been sent", Assert.IsType<NotificationFailed>(Assert.Single(desk.Announced)).Reason);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void After_a_restore_each_channel_goes_on_from_where_it_was(int heardBeforeBackup)
    {
        var lost = new Desk().Hearing(TextDesk.Placed, Split.Second, Split.First);
        lost.Apply(Answer(lost, lost.TextCalls()[0]));
        lost.Apply(Answer(lost, lost.TextCalls()[1]));
        var restored = new Desk().Hearing([.. new IEvent[] { TextDesk.Placed }.Take(heardBeforeBackup)]);
        restored.Intended.Clear();

        restored.Apply(TextDesk.Texting.Recall(restored.Find<Correspondence>(Facts.Id), Split.StoryOf([TextDesk.Placed, Split.First, Split.Second], lost.Announced), restored));
        restored.Hearing(Split.Second, Split.First, TextDesk.Placed);
        for (var call = 0; call < restored.Intended.Count; call++)
        {
            restored.Apply(Answer(restored, restored.Intended[call]));
        }

        Assert.Equal(["shipped-1"], restored.TextCalls().Select(call => call.Mail.Id));
        Assert.Equal(["placed", "shipped-1", "shipped-2"], restored.Intended.OfType<SendMail>().Select(call => call.Mail.Id));
    }

    [Theory]
    [InlineData("07700 900123", "GB", "+447700900123")]
    [InlineData("+44 (0)7700 900123", "DE", "+447700900123")]
    [InlineData("0044 7700-900123", "FR", "+447700900123")]
    [InlineData("+44 7700 900123", "", "+447700900123")]
    [InlineData("(202) 555-0143", "US", "+12025550143")]
    [InlineData("555-0143", "US", "too few or too many digits")]
    [InlineData("07700 900123", "", "needs a known country code")]
    [InlineData("202 555 0143 ext. 12", "US", "has an extension")]
    [InlineData("ask my mum", "GB", "not a phone number")]
    public void A_number_is_read_as_one_of_the_orders_country_or_its_fault_is_named(string typed, string country, string expected)
    {
        var (number, problem) = Phones.Parse(typed, country);

        Assert.Equal(expected.StartsWith('+') ? expected : null, number);
        Assert.Contains(expected, number ?? problem);
    }

    [Fact]
    public void Twilio_needs_a_login_and_a_sender_and_never_gets_the_token_in_plain_text()
    {
        var settings = new SmsSettings { Provider = SmsProvider.Twilio, BaseAddress = "http://twilio.example.com" };

        Assert.Equal(["AccountSid", "AuthToken", "From", "BaseAddress"], settings.Validate(new ValidationContext(settings)).SelectMany(problem => problem.MemberNames));
    }

    private static OrderChanged Change(Customer customer) => new(Facts.Id, 3, 60.00m, "GBP", 1, customer, Facts.Placed.ShipTo, null);

    private static Outcome Answer(Desk desk, Intent intent) => intent is SendText call
        ? Texting.Answered(desk.Mails(), call, new TextAnswer.Accepted($"SM-{call.Mail.Id}"), desk)
        : desk.Mails().Sent(((SendMail)intent).Mail, desk);
}
