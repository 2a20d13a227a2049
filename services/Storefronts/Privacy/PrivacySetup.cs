namespace Orderflow.Storefronts;

public static class PrivacySetup
{
    /// <summary>Erases buyers' details from the sales, on request and after the retention period.</summary>
    public static void AddPrivacy(this WebApplicationBuilder builder, ServiceBuilder service)
    {
        service
            .Observe<ErasureRequested>(SaleErasureGuard.HandleRequested)
            .Perform<AskForErasure, ErasureRequester>(concurrency: 2)
            .Perform<NoteSales, SaleErasureGuard>(concurrency: 2)
            .Erase<Sale>(Sale.OfBuyer, Sale.EraseUnlessNeeded);

        builder.Services.AddSingleton<IErasureGuard, SaleErasureGuard>();
        builder.Services.AddHostedService<OldSalePruner>();
    }
}
