using System.ComponentModel.DataAnnotations;

namespace Orderflow.Billing;

public enum ProviderName { Sandbox }

public sealed class BillingSettings
{
    public ProviderName Provider { get; set; }
}

public sealed class SandboxSettings
{
    /// <summary>The share of calls that the sandbox carries out and then fails to answer.</summary>
    [Range(0, 0.9)]
    public double LostReplies { get; set; }
}

public static class ProviderSetup
{
    public static void AddPaymentProvider(this WebApplicationBuilder builder)
    {
        builder.AddSettings<BillingSettings>("Billing");
        builder.AddSettings<SandboxSettings>("Billing:Sandbox");
        builder.Services.AddSingleton<IPaymentProvider, SandboxProvider>();
    }
}
