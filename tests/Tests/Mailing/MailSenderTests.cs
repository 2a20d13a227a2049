using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Notifications;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Mailing;

public class MailSenderTests
{
    [Theory]
    [InlineData(SmtpSecurity.StartTls)]
    [InlineData(SmtpSecurity.Tls)]
    public async Task A_mail_goes_encrypted_after_a_login_from_the_shop_with_a_one_click_link(SmtpSecurity security)
    {
        await using var server = new FussyMailServer(security);

        var mail = await SendAsync(server.Settings, shop: new() { ShopName = "Mill Lane Mugs", Sender = "mugs@example.com", PublicUrl = "https://orders.example.com" });

        var (encrypted, source) = Assert.Single(server.Received);
        Assert.Equal((MailStatus.Sent, true, 1), (mail.Status, encrypted, server.Logins));
        Assert.Contains("From: Mill Lane Mugs <mugs@example.com>", source);
        Assert.Contains($"<{Facts.Id}.placed@example.com>", source);
        Assert.Matches(@"List-Unsubscribe: <https://orders\.example\.com/notifications/unsubscribe/[\w-]{83}>\r\nList-Unsubscribe-Post: List-Unsubscribe=One-Click\r\n", source);
    }

    [Fact]
    public async Task A_permanent_refusal_fails_the_mail_and_quotes_no_address()
    {
        await using var server = new FussyMailServer(SmtpSecurity.StartTls);

        var mail = await SendAsync(server.Settings, "550@example.com");

        Assert.Equal(MailStatus.Failed, mail.Status);
        Assert.StartsWith("No room for [hidden] ", mail.Error);
    }

    [Theory]
    [InlineData("a temporary refusal", "SmtpCommandException")]
    [InlineData("a wrong password", "AuthenticationException")]
    [InlineData("no login", "ServiceNotAuthenticatedException")]
    [InlineData("a refused sender", "SmtpCommandException")]
    [InlineData("an unknown certificate", "SslHandshakeException")]
    public async Task What_time_or_the_shop_can_mend_is_left_for_a_retry(string trouble, string error)
    {
        await using var server = new FussyMailServer(SmtpSecurity.StartTls);
        var settings = server.Settings;
        settings.Password = trouble == "a wrong password" ? "guess" : settings.Password;
        settings.Username = trouble == "no login" ? null : settings.Username;
        settings.CaFile = trouble == "an unknown certificate" ? null : settings.CaFile;

        var thrown = await Assert.ThrowsAnyAsync<Exception>(() => SendAsync(
            settings, trouble == "a temporary refusal" ? "450@example.com" : "buyer@example.com",
            new() { Sender = trouble == "a refused sender" ? "stranger@example.com" : "orders@example.com" }));

        Assert.Equal(error, thrown.GetType().Name);
        Assert.Empty(server.Received);
    }

    [Fact]
    public async Task The_password_never_goes_to_a_server_that_does_not_offer_STARTTLS()
    {
        await using var server = new FussyMailServer(SmtpSecurity.None);
        server.Settings.Security = SmtpSecurity.StartTls;

        await Assert.ThrowsAsync<NotSupportedException>(() => SendAsync(server.Settings));

        Assert.Equal(0, server.Logins);
    }

    [Theory]
    [InlineData("JPY", "1200", "1,200 JPY")]
    [InlineData("KWD", "1.250", "1.250 KWD")]
    public async Task A_shops_own_template_replaces_the_built_in_one_and_amounts_are_in_the_orders_currency(string currency, string amount, string shown)
    {
        var folder = Directory.CreateTempSubdirectory().FullName;
        await File.WriteAllTextAsync(Path.Combine(folder, "html.liquid"), "<p>{{ refund }}: {{ reason }}</p>", TestContext.Current.CancellationToken);
        var composer = new MailComposer(new(), Templates.Load(folder), new(new()));

        using var message = await composer.ComposeAsync(
            Facts.Placed with { Currency = currency },
            new("refunded-1", MailKind.Refunded) { Amount = decimal.Parse(amount, System.Globalization.CultureInfo.InvariantCulture), Reason = "<chipped>" });

        Assert.Equal(($"<p>{shown}: &lt;chipped&gt;</p>", $"A refund of {shown} for your order 1001"), (message.HtmlBody, message.Subject));
        Directory.Delete(folder, recursive: true);
    }

    [Theory]
    [InlineData("html.liquid", "{% if %}", "not valid Liquid")]
    [InlineData("body.liquid", "Hello", "are called")]
    public void A_broken_or_misnamed_template_is_named_at_start(string name, string content, string complaint)
    {
        var folder = Directory.CreateTempSubdirectory().FullName;
        File.WriteAllText(Path.Combine(folder, name), content);

        var error = Assert.Throws<SettingException>(() => Templates.Load(folder));

        Assert.Contains(name, error.Message);
        Assert.Contains(complaint, error.Message);
        Directory.Delete(folder, recursive: true);
    }

    private static async Task<Mail> SendAsync(SmtpSettings settings, string to = "buyer@example.com", ShopSettings? shop = null)
    {
        var (desk, links) = (new Desk(), new UnsubscribeLinks(shop ??= new()));
        links.Planted(links.Plant(desk));
        desk.Apply(Correspondence.Placed(null, Facts.Placed with { Customer = new Customer(null, "Example Buyer", to) }, desk));
        using var connections = new SmtpConnections(settings, TimeProvider.System);

        var answer = await new MailSender(new(shop, Templates.Load(null), links), connections).PerformAsync((SendMail)desk.Intended[0], CancellationToken.None);

        desk.Apply(answer(desk));
        return desk.Find<Correspondence>(Facts.Id)!.Mails[0];
    }
}
