namespace Orderflow.Billing;

public enum ProviderName { Sandbox }

public sealed class BillingSettings
{
    public ProviderName Provider { get; set; }
}

public static class ProviderSetup
{
    public static void AddPaymentProvider(this WebApplicationBuilder builder)
    {
        builder.AddSettings<BillingSettings>("Billing");
        builder.Services.AddSingleton<IPaymentProvider, SandboxProvider>();
    }
}
