namespace Orderflow.Orders;

internal static class ErasureSetup
{
    /// <summary>Erases personal data, on request and by age.</summary>
    public static void AddErasure(this WebApplicationBuilder builder, ServiceBuilder service)
    {
        service
            .Observe<ErasureRequested, Erasure>(Erasure.Handle)
            .AfterCommit(ErasureRunner.WakeFor)
            .Erase<Order>(order => order.WithSearchColumns())
            .Erase<Return>()
            .Attend<HistoryRestored>(ErasureRepeater.Begin)
            .Perform<RepeatErasures, ErasureRepeater>(concurrency: 1);

        builder.Services.AddHostedService<ErasureRunner>();
        builder.Services.AddHostedService<OldOrderEraser>();
    }
}
