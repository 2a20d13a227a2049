using Microsoft.EntityFrameworkCore;

namespace Orderflow.Billing;

public sealed class BillingDb(DbContextOptions<BillingDb> options) : ServiceDb(options)
{
    public DbSet<Payment> Payments => Set<Payment>();

    public DbSet<SandboxCharge> SandboxCharges => Set<SandboxCharge>();

    protected override void Configure(ModelBuilder model)
    {
        model.Entity<Payment>().HasIndex(payment => new { payment.Status, payment.OrderId });
        model.Entity<Payment>().Property(payment => payment.Refunds).AsJson();
        model.Entity<ChargeClaim>().ToTable("charge_claims");
        model.Entity<SandboxRefund>().ToTable("refunds", "sandbox");
        model.Entity<SandboxCharge>().ToTable("charges", "sandbox").HasIndex(charge => charge.OrderId);
    }
}
