using MimeKit;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Notifications;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Mailing;

public class ParcelMailTests
{
    [Fact]
    public void Each_parcel_gets_one_mail_and_the_end_of_the_order_none_in_any_order() =>
        Desk.InEveryOrder([Split.Placed, Split.First, Split.Second, Split.Shipped], Hear, answer: Answer, check: desk =>
        {
            Assert.Equal("placed", MailsOf(desk)[0].Id);
            Assert.Equal([("shipped-1", "EX-1"), ("shipped-2", "EX-2")], MailsOf(desk).Skip(1).Select(mail => (mail.Id, mail.TrackingNumber)).Order());
        });

    [Fact]
    public void A_correction_changes_its_own_parcel_only_in_any_order() => Desk.InEveryOrder(
        [Correction(1, parcel: 1), Correction(2, parcel: 2), Correction(3, parcel: 1)], Hear, check: desk =>
        {
            Play(desk, Split.Placed, Split.First, Split.Second);
            Assert.Equal([null, "RIGHT-3", "RIGHT-2"], MailsOf(desk).Select(mail => mail.TrackingNumber));
        });

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void After_a_restore_only_the_mail_that_had_not_gone_goes_though_the_parcels_came_out_of_turn(int heardBeforeBackup)
    {
        var (lost, restored) = (Play(new(), Split.Placed, Split.Second), new Desk());
        restored.Apply(heardBeforeBackup == 0 ? Outcome.Nothing : Hear(restored, Split.Placed));
        var story = Split.StoryOf([Split.Placed, Split.First, Split.Second, Split.Shipped], lost.Announced);

        restored.Intended.Clear();
        restored.Apply(Correspondence.Recall(restored.Find<Correspondence>(Facts.Id), story, restored));

        Assert.Equal(["shipped-1"], MailsOf(Play(restored, Split.Second, Split.Shipped, Split.First, Split.Placed)).Select(mail => mail.Id));
    }

    [Fact]
    public async Task A_parcels_mail_lists_its_own_lines_and_says_whether_more_is_to_come()
    {
        using var first = await LastMailAsync(Split.Placed, Split.First);
        using var second = await LastMailAsync(Split.Placed, Split.Second);

        Assert.Equal(("Part of your order 1001 has shipped", "The rest of your order 1001 has shipped"), (first.Subject, second.Subject));
        Assert.Equal(Letter("""
            Part of your order 1001 has shipped with Example Post.
            Tracking number: EX-1
            More is to come.

            2 x Mug (MUG) at 7.50 GBP: 15.00 GBP
            1 x Mug (MUG) at 7.00 GBP: 7.00 GBP
            """), TextOf(first));
        Assert.Contains("More is to come", first.HtmlBody);
        Assert.DoesNotContain("Total", first.HtmlBody);
        Assert.DoesNotContain("More is to come", second.TextBody + second.HtmlBody);
    }

    [Fact]
    public async Task A_parcels_mail_names_no_address_that_was_given_after_it_left()
    {
        var moved = new OrderChanged(Facts.Id, 3, 60.00m, "GBP", 1, Facts.Placed.Customer, Facts.Placed.ShipTo with { Line1 = "3 New Road" }, null);
        using var before = await LastMailAsync(Split.Placed, moved, Split.First);
        using var after = await LastMailAsync(Split.Placed, Split.Second with { Revision = 1 }, moved);

        Assert.DoesNotContain("Delivery to", before.TextBody + before.HtmlBody);
        Assert.Contains("3 New Road", after.TextBody);
    }

    [Fact]
    public async Task An_order_that_leaves_whole_is_listed_whole()
    {
        using var mail = await LastMailAsync(Facts.Placed, Facts.Shipped);

        Assert.Equal(Letter("""
            Your order 1001 has shipped with Example Post.
            Tracking number: TRACK1

            2 x Mug (MUG) at 7.50 GBP: 15.00 GBP
            1 x LAMP at 20.00 GBP: 20.00 GBP
            3 x Mug (MUG) at 7.00 GBP: 21.00 GBP
            1 x POST at 4.00 GBP: 4.00 GBP

            Total: 60.00 GBP
            """), TextOf(mail));
        Assert.Contains(">Total<", mail.HtmlBody);
    }

    [Fact]
    public async Task One_parcel_after_a_cancellation_shows_what_left_what_was_cancelled_and_the_total_now()
    {
        var tally = new Tally(2, [new(0, "MUG", 2, "main"), new(2, "MUG", 2, "main")], [new(1, "LAMP", 1), new(2, "MUG", 1)], [Guid.NewGuid()], 0);

        using var mail = await LastMailAsync(Split.Placed, Facts.Shipped with { Tally = tally, Credits = [new(Guid.NewGuid(), 27.00m, null)] });

        Assert.Equal(Letter("""
            Your order 1001 has shipped with Example Post.
            Tracking number: TRACK1

            2 x Mug (MUG) at 7.50 GBP: 15.00 GBP
            2 x Mug (MUG) at 7.00 GBP: 14.00 GBP
            1 x POST at 4.00 GBP: 4.00 GBP

            Cancelled:
            1 x LAMP at 20.00 GBP: 20.00 GBP
            1 x Mug (MUG) at 7.00 GBP: 7.00 GBP

            Total as ordered: 60.00 GBP
            Less cancelled and returned units: -27.00 GBP
            Total now: 33.00 GBP
            """), TextOf(mail));
        Assert.Matches("(?s)Cancelled.*LAMP.*Total now.*33.00 GBP", mail.HtmlBody);
    }

    [Theory]
    [InlineData(Deliveries.Ship)]
    [InlineData(Deliveries.Pickup)]
    public async Task With_all_goods_cancelled_the_mail_talks_of_no_parcel(string delivery)
    {
        var tally = new Tally(1, [], [new(0, "MUG", 2), new(1, "LAMP", 1), new(2, "MUG", 3)], [Guid.NewGuid()], 0);

        using var mail = await LastMailAsync(
            Split.Placed with { Delivery = delivery }, Facts.Shipped with { Carrier = "", TrackingNumber = "", Tally = tally, Credits = [new(Guid.NewGuid(), 56.00m, null)] });

        Assert.Equal("Your order 1001 is complete", mail.Subject);
        Assert.Contains("Total now: 4.00 GBP", mail.TextBody);
        Assert.DoesNotMatch("shipped|collected|Tracking|Delivery", mail.TextBody + mail.HtmlBody);
    }

    private static ShipmentTrackingCorrected Correction(int number, int parcel) => new(Facts.Id, number, "Example Post", $"RIGHT-{number}") { Parcel = parcel };

    private static string Letter(string middle) => $"Hello Example Buyer,\n\n{middle}\n\nDelivery to: Example Buyer, 12 Mill Lane, Leeds, LS1 4AP, GB\n\nOrderflow Shop\n";

    private static string? TextOf(MimeMessage mail) => mail.TextBody?.ReplaceLineEndings("\n");

    private static List<Mail> MailsOf(Desk desk) => [.. desk.Intended.Cast<SendMail>().Select(intent => intent.Mail)];

    private static Task<MimeMessage> LastMailAsync(params IEvent[] facts)
    {
        var last = Play(new(), facts).Intended.OfType<SendMail>().Last();
        return new MailComposer(new(), Templates.Load(null), new(new())).ComposeAsync(last.Order, last.Mail, last.Statement);
    }

    private static Desk Play(Desk desk, params IEvent[] facts)
    {
        Array.ForEach(facts, fact => desk.Apply(Hear(desk, fact)));
        for (var call = 0; call < desk.Intended.Count; call++)
        {
            desk.Apply(Answer(desk, desk.Intended[call]));
        }

        return desk;
    }

    private static Outcome Hear(Desk desk, IEvent fact) => (desk.Find<Correspondence>(fact.OrderId), fact) switch
    {
        (var state, OrderPlaced placed) => Correspondence.Placed(state, placed, desk),
        (var state, OrderChanged change) => Correspondence.Changed(state, change, desk),
        (var state, ShipmentParcelDispatched parcel) => Correspondence.ParcelDispatched(state, parcel, desk),
        (var state, ShipmentTrackingCorrected tracking) => Correspondence.Corrected(state, tracking),
        (var state, _) => Correspondence.Shipped(state, (OrderShipped)fact, desk),
    };

    private static Outcome Answer(Desk desk, Intent intent) => intent is StopWaiting timer
        ? Correspondence.TimedOut(desk.Mails(), timer, desk)
        : desk.Mails().Sent(((SendMail)intent).Mail, desk);
}
