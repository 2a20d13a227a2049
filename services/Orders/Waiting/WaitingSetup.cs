namespace Orderflow.Orders;

internal static class WaitingSetup
{
    /// <summary>Lets a request wait for its result, such as the confirmation of a new order.</summary>
    public static void AddWaiting(this WebApplicationBuilder builder)
    {
        builder.Services.AddSingleton<OrderWaiter>();
        builder.Services.AddHostedService(services => services.GetRequiredService<OrderWaiter>());
    }
}
