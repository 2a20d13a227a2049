namespace Orderflow.Orders;

internal static class ExpirySetup
{
    /// <summary>Cancels orders that are not confirmed in time. A slow bank payment gets more time.</summary>
    public static void AddExpiry(this WebApplicationBuilder builder, ServiceBuilder service)
    {
        service.Observe<PaymentProcessing, Order>(Order.Handle);
        builder.Services.AddHostedService<DeadlineCanceller>();
    }
}
