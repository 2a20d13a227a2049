using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Storefronts;

/// <summary>The safety net under the webhooks: reads every order that has changed, unless its stored copy is known to be that version.</summary>
public sealed class OrderPoll(Storefront shop, IShopClient client, IDbContextFactory<StorefrontsDb> databases, Writer writer)
{
    private const int MaxFailures = 10;

    // A shop may list a change a little after its time, and its clock may be behind ours.
    private static readonly TimeSpan Overlap = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(10);

    /// <summary>Returns until when the shop has been read.</summary>
    public async Task<DateTimeOffset> RunAsync(DateTimeOffset until, CancellationToken cancellation)
    {
        var start = Clock.Now;
        var changes = await client.ChangesAsync(until - Overlap, cancellation);
        var secondIsOver = Task.Delay(TimeSpan.FromSeconds(1), cancellation);
        ConcurrentQueue<ShopException> failures = [];
        foreach (var page in changes.Chunk(200))
        {
            await using var db = await databases.CreateDbContextAsync(cancellation);
            var ids = Array.ConvertAll(page, change => Sale.IdOf(shop.Id, change.Id));
            var settled = await db.Sales.Where(sale => ids.Contains(sale.Id) && sale.IsSettled).Select(sale => sale.Order).ToDictionaryAsync(order => order.Id, order => order.UpdatedAt, cancellation);
            var unread = page.Where(change => !(settled.TryGetValue(change.Id, out var known) && known >= change.UpdatedAt));
            await Parallel.ForEachAsync(unread, new ParallelOptions { MaxDegreeOfParallelism = 4, CancellationToken = cancellation }, async (change, token) =>
            {
                await secondIsOver;
                if (await ReadAsync(change.Id, failures, token) is { } copy)
                {
                    await writer.WriteAsync(
                        rows => Sale.Hear(rows.Find<Sale>(Sale.IdOf(shop.Id, copy.Id)), shop.Id, copy, rows.Now, isRead: true, isSettled: copy.UpdatedAt == change.UpdatedAt), token);
                }
            });
        }

        return failures.TryPeek(out var failure) ? throw failure
            : changes.Select(change => change.UpdatedAt).Where(time => time < start).Append(until).Append(start - ClockSkew).Max();
    }

    /// <summary>An order that the shop cannot show fails the poll, but only after the others have been read.</summary>
    private async Task<ShopOrder?> ReadAsync(string id, ConcurrentQueue<ShopException> failures, CancellationToken cancellation)
    {
        try
        {
            return await client.ReadOrderAsync(id, cancellation);
        }
        catch (ShopException failure) when (failures.Count < MaxFailures)
        {
            failures.Enqueue(failure);
            return null;
        }
    }
}
