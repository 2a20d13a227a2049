namespace Orderflow.Notifications;

public static class TextingSetup
{
    public static void AddTexting(this WebApplicationBuilder builder, ServiceBuilder service, SmsSettings sms)
    {
        if (sms.Provider == SmsProvider.None)
        {
            return;
        }

        var provider = sms.Provider == SmsProvider.Twilio ? typeof(TwilioTexts) : typeof(SandboxTexts);
        builder.Services.AddSingleton(typeof(ITextProvider), provider);
        service.Perform<SendText, TextSender>(concurrency: 8);
    }

    public static void MapTextSandbox(this WebApplication app, SmsSettings sms)
    {
        if (sms.Provider == SmsProvider.Sandbox)
        {
            SandboxTexts.Map(app);
        }
    }
}
