namespace Orderflow.Notifications;

public static class PreferenceSetup
{
    public static void AddPreferences(this WebApplicationBuilder builder, ServiceBuilder service, ShopSettings shop)
    {
        var links = new UnsubscribeLinks(shop);
        builder.Services.AddSingleton(links);
        builder.Services.AddSingleton<ISeed>(links);

        // No event records a preference, so the history cannot bring one back after a restore.
        service.AfterRestore(
            "Buyers who muted mail at that time are no longer muted. Set their preferences again, if you have them.");
    }
}
