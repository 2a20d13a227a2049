namespace Orderflow.Notifications;

public static class TextSetup
{
    public static void AddTextProvider(this WebApplicationBuilder builder, ServiceBuilder service, SmsSettings sms)
    {
        if (sms.Provider != SmsProvider.None)
        {
            service.Perform<SendText, Texter>(concurrency: 8);
            builder.Services.AddSingleton(typeof(ITextProvider), sms.Provider == SmsProvider.Twilio ? typeof(TwilioTexts) : typeof(SandboxTexts));
        }
    }

    public static void MapTextSandbox(this WebApplication app, SmsSettings sms)
    {
        if (sms.Provider == SmsProvider.Sandbox)
        {
            SandboxTexts.Map(app);
        }
    }
}
