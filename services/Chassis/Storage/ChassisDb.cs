using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Orderflow.Chassis;

/// <summary>The tables that every service has. They have migrations and a migration history of their own.</summary>
internal sealed class ChassisDb(DbContextOptions<ChassisDb> options) : ServiceDb(options)
{
    public DbSet<OutboxMessage> Outbox => Set<OutboxMessage>();

    public DbSet<PublishedMessage> Published => Set<PublishedMessage>();

    public DbSet<SetAsideMessage> SetAside => Set<SetAsideMessage>();

    public DbSet<StoredIntent> Intents => Set<StoredIntent>();

    /// <summary>Copies the service's own options, so that both contexts share their connections.</summary>
    public static DbContextOptions<ChassisDb> OptionsBeside(ServiceDb service)
    {
        var extensions = service.GetService<IDbContextOptions>().Extensions
            .ToDictionary(extension => extension.GetType());
        return new DbContextOptionsBuilder<ChassisDb>(new(extensions))
            .UseNpgsql(npgsql => npgsql
                .MigrationsAssembly(typeof(ChassisDb).Assembly)
                .MigrationsHistoryTable("chassis_migrations"))
            .Options;
    }

    /// <summary>Each table is declared beside its row, so that a feature owns its tables.</summary>
    public static void Map(ModelBuilder model) => model.ApplyConfigurationsFromAssembly(typeof(ChassisDb).Assembly);

    protected override void Configure(ModelBuilder model) => Map(model);
}
