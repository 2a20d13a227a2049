using Microsoft.EntityFrameworkCore;

namespace Orderflow.Shipping;

public sealed class ShippingDb(DbContextOptions<ShippingDb> options) : ServiceDb(options)
{
    public DbSet<Shipment> Shipments => Set<Shipment>();

    protected override void Configure(ModelBuilder model)
    {
        var shipments = model.Entity<Shipment>();
        shipments.Property(shipment => shipment.Parcel).AsJson();
        shipments.Property(shipment => shipment.EarlyLabel).AsJson();
        shipments.HasIndex(shipment => new { shipment.Status, shipment.OrderId });
    }
}
