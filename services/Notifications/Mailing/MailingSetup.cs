namespace Orderflow.Notifications;

public static class MailingSetup
{
    public static void AddMailing(
        this WebApplicationBuilder builder, ServiceBuilder service, ShopSettings shop, SmtpSettings smtp)
    {
        var templates = Settings.Require(() => Templates.Load(shop.TemplateFolder));
        builder.Services.AddSingleton(templates);
        builder.Services.AddSingleton<MailComposer>();
        builder.Services.AddSingleton<SmtpConnections>();

        // Without a performer, the intents stay in the database until a later start has one.
        if (!shop.HoldMail)
        {
            service.Perform<SendMail, MailSender>(concurrency: smtp.MaxMailsInFlight);
        }
    }
}
