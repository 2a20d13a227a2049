using Orderflow.Chassis;
using Orderflow.Cli.Api;
using Orderflow.Notifications;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Mailing;

public sealed class LocaleTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public async Task A_mail_has_the_nearest_templates_that_the_shop_supplied_and_the_buyers_number_format()
    {
        var folder = Folder(("de/subject.liquid", "Bestellung {{ total }}"), ("de/text.liquid", "Danke"), ("de_CH/text.liquid", "Merci"), ("subject.liquid", "Order {{ total }}"));
        (string? Locale, string Subject, string Text)[] expected =
        [
            ("de_DE", "Bestellung 1.234,50 GBP", "Danke"), ("DE-ch-1996", "Bestellung 1’234.50 GBP", "Merci"),
            ("pt-BR", "Order 1.234,50 GBP", "Hello"), ("xx-YY", "Order 1,234.50 GBP", "Hello"), (null, "Order 1,234.50 GBP", "Hello"),
        ];
        await Stack["Notifications"].RestartAsync(("Notifications__TemplateFolder", folder), ("LANG", "de_DE.UTF-8"));
        try
        {
            foreach (var (locale, subject, text) in expected)
            {
                var order = await PlaceAsync(OrderOf(new Line("", 1, 1234.50m, "Course")) with { Delivery = "none", Customer = new(Email, Locale: locale) });
                await ShipsAsync(order);

                var mail = Stack.Mailbox.To(Email)[^1];
                Assert.Equal(subject, mail.Subject.Replace('\'', '’'));
                Assert.StartsWith(text, mail.Text);
            }
        }
        finally
        {
            await Stack["Notifications"].RestartAsync();
            Directory.Delete(folder, recursive: true);
        }
    }

    [Theory]
    [InlineData("de/subjekt.liquid", "")]
    [InlineData("de/text.liquid", "{% if %}")]
    public void A_translation_that_could_not_be_used_stops_the_start(string file, string text)
    {
        var folder = Folder((file, text));

        Assert.Contains(Path.GetFileName(file), Assert.Throws<SettingException>(() => Templates.Load(folder)).Message);
        Directory.Delete(folder, recursive: true);
    }

    private static string Folder(params (string Path, string Text)[] files)
    {
        var folder = Directory.CreateTempSubdirectory().FullName;
        foreach (var (path, text) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, path))!);
            File.WriteAllText(Path.Combine(folder, path), text);
        }

        return folder;
    }
}
