using Microsoft.EntityFrameworkCore;

namespace Orderflow.Inventory;

public sealed class InventoryDb(DbContextOptions<InventoryDb> options) : ServiceDb(options)
{
    public DbSet<StockItem> Stock => Set<StockItem>();

    public DbSet<Reservation> Reservations => Set<Reservation>();

    public DbSet<Movement> Movements => Set<Movement>();

    protected override void Configure(ModelBuilder model)
    {
        model.Entity<StockItem>()
            .ToTable(table => table.HasCheckConstraint("never_oversold", "reserved >= 0 AND reserved <= on_hand"))
            .HasKey(item => item.Sku);
        model.Entity<Movement>().HasKey(movement => new { movement.Sku, movement.Number });
        model.Entity<Reservation>().Property(reservation => reservation.Holds).AsJson();
        model.Entity<Adjustment>().ToTable("adjustments").Property(adjustment => adjustment.After).AsJson();
        model.Entity<ImportReceipt>().ToTable("import_receipts");
    }
}
