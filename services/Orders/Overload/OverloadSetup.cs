namespace Orderflow.Orders;

internal static class OverloadSetup
{
    /// <summary>Slows new orders down, and then refuses them, if they arrive faster than they are confirmed.</summary>
    public static void AddOverloadProtection(this WebApplicationBuilder builder, ServiceBuilder service)
    {
        var lateConfirmations = new LateConfirmations();
        service.AfterCommit(lateConfirmations.Record);

        builder.Services.AddSingleton(lateConfirmations);
        builder.Services.AddSingleton(new OrderGate());
        builder.Services.AddHostedService<OverloadMonitor>();
    }
}
