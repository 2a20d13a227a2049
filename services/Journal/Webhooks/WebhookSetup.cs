using System.Net;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

public static class WebhookSetup
{
    /// <summary>Sends the history's events to the URLs that have subscribed to them.</summary>
    public static void AddWebhooks(this WebApplicationBuilder builder)
    {
        var settings = builder.AddSettings<WebhookSettings>("Webhooks");
        builder.Services
            .AddSingleton(new AddressGuard(settings, Dns.GetHostAddressesAsync))
            .AddSingleton<WebhookSender>()
            .AddHostedService<OldSecretRemover>()
            .AddHostedService<DeliverySupervisor>();
    }

    /// <summary>The foreign keys delete a subscription's other rows with it.</summary>
    public static void AddWebhookTables(this ModelBuilder model)
    {
        model.Entity<Subscription>().Property(subscription => subscription.Secret).Sealed();
        model.Entity<Subscription>().Property(subscription => subscription.OldSecret).Sealed();
        model.Entity<Progress>().HasOne<Subscription>().WithOne().HasForeignKey<Progress>(progress => progress.Id);
        model.Entity<Delivery>().HasOne<Subscription>().WithMany().HasForeignKey(delivery => delivery.SubscriptionId);

        var attempts = model.Entity<Attempt>();
        attempts.HasOne<Subscription>().WithMany().HasForeignKey(attempt => attempt.SubscriptionId);
        attempts.HasIndex(attempt => new { attempt.SubscriptionId, attempt.Number });
        attempts.HasIndex(attempt => attempt.OrderId);
        attempts.HasIndex(attempt => attempt.At);
        attempts.Property(attempt => attempt.View).AsJson();
    }
}
