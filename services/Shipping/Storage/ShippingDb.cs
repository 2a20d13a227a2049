using Microsoft.EntityFrameworkCore;

namespace Orderflow.Shipping;

public sealed class ShippingDb(DbContextOptions<ShippingDb> options) : ServiceDb(options)
{
    public DbSet<Shipment> Shipments => Set<Shipment>();

    public DbSet<KnownLocation> Locations => Set<KnownLocation>();

    protected override void Configure(ModelBuilder model)
    {
        var shipments = model.Entity<Shipment>();
        shipments.Property(shipment => shipment.Consignment).AsJson();
        shipments.Property(shipment => shipment.Allocation).AsJson();
        shipments.Property(shipment => shipment.Parcels).AsJson();
        shipments.Property(shipment => shipment.Cancellations).AsJson();
        shipments.Property(shipment => shipment.EarlyLabel).AsJson();
        shipments.HasIndex(shipment => new { shipment.Status, shipment.OrderId });
        model.Entity<KnownLocation>().HasKey(location => location.Code);
        model.Entity<KnownLocation>().Property(location => location.Address).AsJson();
    }
}
