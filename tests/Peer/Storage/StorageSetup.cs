using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Npgsql;
using Wolverine.EntityFrameworkCore;

namespace Orderflow.Peer;

/// <summary>Migrates a service's database and registers its pooled contexts.</summary>
internal static class StorageSetup
{
    public const string WolverineSchema = "wolverine";

    // Six pools share a server that takes 300 connections.
    private const int PoolSize = 40;

    public static async Task<NpgsqlDataSource> AddAsync<TDb>(WebApplicationBuilder builder) where TDb : ServiceDb
    {
        var tuned = new NpgsqlConnectionStringBuilder(ConnectionStrings.Tune(builder.Configuration.GetConnectionString("Database") ?? ""))
        {
            MaxPoolSize = PoolSize,
        };

        // Every inbox stores its own copy of an order, and the default compression is slow.
        tuned.Options += " -c default_toast_compression=lz4";
        var source = NpgsqlDataSource.Create(tuned);

        // The migrations know nothing of Wolverine's tables, so they run on the service's own model.
        var plain = new DbContextOptionsBuilder<TDb>().UseNpgsql(source).UseSnakeCaseNamingConvention().Options;
        await using (var db = (TDb)Activator.CreateInstance(typeof(TDb), plain)!)
        {
            await using var chassis = new ChassisDb(ChassisDb.OptionsBeside(db));
            await db.Database.MigrateAsync();
            await chassis.Database.MigrateAsync();
        }

        builder.Services.AddPooledDbContextFactory<TDb>(options => options
            .UseNpgsql(source)
            .UseSnakeCaseNamingConvention()
            .UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking)
            .EnableThreadSafetyChecks(false)
            .ReplaceService<IModelCustomizer, WithEnvelopes>());
        builder.Services.AddSingleton<Func<ServiceDb>>(provider => provider.GetRequiredService<IDbContextFactory<TDb>>().CreateDbContext);
        return source;
    }

    /// <summary>With Wolverine's tables in the model, outgoing messages share the state's round trip.</summary>
    private sealed class WithEnvelopes(ModelCustomizerDependencies dependencies) : RelationalModelCustomizer(dependencies)
    {
        public override void Customize(ModelBuilder modelBuilder, DbContext context)
        {
            base.Customize(modelBuilder, context);
            ChassisDb.Map(modelBuilder);
            modelBuilder.MapWolverineEnvelopeStorage(WolverineSchema);
        }
    }
}
