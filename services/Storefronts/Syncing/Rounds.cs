using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Orderflow.Storefronts;

/// <summary>Keeps a <see cref="Round"/> going for each shop that has credentials, and retries what has fallen due. One replica does it, for as long as its lock's connection lasts.</summary>
public sealed class Rounds(IDbContextFactory<StorefrontsDb> databases, IServiceProvider services, Writer writer, ILogger<Rounds> log) : Loop(log)
{
    private const long Lock = 0x5374_6F72_6566_726F;

    private static readonly TimeSpan Glance = TimeSpan.FromSeconds(1);

    protected override async Task StepAsync(CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        if (!await db.Storefronts.AnyAsync(stopping))
        {
            await Task.Delay(Glance * 2, stopping);
            return;
        }

        await using var turn = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(db.Database.GetConnectionString()) { Pooling = false }.ConnectionString);
        await turn.OpenAsync(stopping);
        await using var claim = new NpgsqlCommand($"SELECT pg_try_advisory_lock({Lock})", turn);
        await using var stillThere = new NpgsqlCommand("SELECT 1", turn);
        while (await claim.ExecuteScalarAsync(stopping) is not true)
        {
            await Task.Delay(Glance, stopping);
        }

        Dictionary<Storefront, Round> running = [];
        try
        {
            for (; await stillThere.ExecuteScalarAsync(stopping) is not null; await Task.Delay(Glance, stopping))
            {
                await KeepRunningAsync(running, [.. (await db.Storefronts.ToListAsync(stopping)).Where(shop => shop.Credentials is not null)], stopping);
                var now = Clock.Now;
                var due = await db.Sales.Where(sale => sale.RetryAt <= now).OrderBy(sale => sale.RetryAt).Take(256).Select(sale => sale.Id).ToListAsync(stopping);
                await Task.WhenAll(due.Select(id => writer.WriteAsync(rows => rows.Find<Sale>(id)?.Due(rows.Now) ?? Outcome.Nothing, stopping)));
            }
        }
        finally
        {
            await KeepRunningAsync(running, [], CancellationToken.None);
        }
    }

    /// <summary>A shop that has changed is another key, so its round starts afresh.</summary>
    private async Task KeepRunningAsync(Dictionary<Storefront, Round> running, List<Storefront> shops, CancellationToken stopping)
    {
        foreach (var (shop, round) in running.Where(each => !shops.Contains(each.Key)).ToList())
        {
            await round.StopAsync(CancellationToken.None);
            round.Dispose();
            running.Remove(shop);
        }

        foreach (var shop in shops.Except(running.Keys).ToList())
        {
            await (running[shop] = ActivatorUtilities.CreateInstance<Round>(services, shop)).StartAsync(stopping);
        }
    }
}
