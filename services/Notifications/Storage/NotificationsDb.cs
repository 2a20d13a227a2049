using Microsoft.EntityFrameworkCore;

namespace Orderflow.Notifications;

public sealed class NotificationsDb(DbContextOptions<NotificationsDb> options) : ServiceDb(options)
{
    public DbSet<Correspondence> Correspondence => Set<Correspondence>();

    protected override void Configure(ModelBuilder model)
    {
        var correspondence = model.Entity<Correspondence>();
        correspondence.Property(row => row.Order).AsJson();
        correspondence.Property(row => row.Mails).AsJson();
    }
}
