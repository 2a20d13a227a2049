namespace Orderflow.Shipping;

public static class LabelSetup
{
    /// <summary>Adds what Shipping needs to buy labels from EasyPost, and to track their parcels.</summary>
    public static void AddLabels(this WebApplicationBuilder builder, ServiceBuilder service, CarrierName carrier)
    {
        var settings = builder.AddSettings<EasyPostSettings>("Shipping:EasyPost");
        var hasApiKey = Settings.Require(() => CheckApiKey(settings, carrier));

        builder.Services.AddSingleton<EasyPostClient>();
        builder.Services.AddSingleton(services => new LabelCalls(
            services.GetRequiredService<EasyPostClient>(), settings, services.GetRequiredService<Writer>().WriteAsync));

        service
            .Perform<QuoteLabel, LabelCalls>(concurrency: 8)
            .Perform<BuyLabel, LabelCalls>(concurrency: 8)
            .Perform<TrackLabel, LabelCalls>(concurrency: 2)
            .Erase<PostageLabel>(PostageLabel.StopPolling)
            .Erase<Discrepancy>(LabelDiscrepancies.EraseCarrierText);

        // While a key is set, Shipping finishes and tracks its labels, even if the carrier is the sandbox again.
        if (hasApiKey)
        {
            builder.Services.AddHostedService<LabelPoller>();
        }
    }

    /// <summary>Returns whether a key is set. Throws if the carrier needs one and there is none.</summary>
    private static bool CheckApiKey(EasyPostSettings settings, CarrierName carrier)
    {
        if (settings.ApiKey is null && carrier == CarrierName.Easypost)
        {
            throw new SettingException("Shipping__EasyPost__ApiKey is required when Shipping__Carrier is easypost.");
        }

        return settings.ApiKey is not null;
    }
}
