using Microsoft.EntityFrameworkCore;

namespace Orderflow.Billing;

public sealed class BillingDb(DbContextOptions<BillingDb> options) : ServiceDb(options)
{
    public DbSet<Payment> Payments => Set<Payment>();

    public DbSet<SandboxCharge> SandboxCharges => Set<SandboxCharge>();

    protected override void Configure(ModelBuilder model)
    {
        var payments = model.Entity<Payment>();
        payments.Property(payment => payment.Refunds).AsJson();
        payments.Property(payment => payment.Credits).AsJson();
        payments.Property(payment => payment.Seen).AsJson();
        payments.Property(payment => payment.Taxes).AsJson();
        payments.Property(payment => payment.PublishedBalance).AsJson();
        payments.HasIndex(payment => new { payment.Status, payment.OrderId });
        payments.HasIndex(payment => payment.Reference).HasFilter("reference IS NOT NULL");
        payments.HasIndex(payment => payment.CheckAt).HasFilter("check_at IS NOT NULL");

        model.Entity<EventPosition>().ToTable("news_positions");
        model.Entity<ChargeClaim>().ToTable("charge_claims");
        model.Entity<SandboxRefund>().ToTable("refunds", "sandbox");
        model.Entity<SandboxCharge>().ToTable("charges", "sandbox").HasIndex(charge => charge.OrderId);
    }
}
