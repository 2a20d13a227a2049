using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

public sealed class OrdersDb(DbContextOptions<OrdersDb> options) : ServiceDb(options)
{
    public DbSet<Order> Orders => Set<Order>();

    protected override void Configure(ModelBuilder model)
    {
        var orders = model.Entity<Order>();
        orders.Property(order => order.Content).AsJson();
        orders.Property(order => order.Changes).AsJson();
        orders.HasIndex(order => order.OrderedAt);
        orders.HasIndex(order => new { order.Status, order.OrderId });
        orders.HasIndex(order => new { order.Email, order.OrderId });
        orders.HasIndex(order => order.Reference).HasFilter("reference IS NOT NULL");
        model.Entity<OrderReference>().ToTable("order_references").HasKey(reference => reference.Reference);
        model.Entity<ImportReceipt>().ToTable("import_receipts");
    }
}
