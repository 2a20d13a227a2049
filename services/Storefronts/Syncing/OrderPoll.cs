using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Storefronts;

/// <summary>The safety net under the webhooks: reads every order that has changed, unless its stored copy is known to be that version.</summary>
public sealed class OrderPoll(Storefront shop, IShopClient client, IDbContextFactory<StorefrontsDb> databases, Writer writer)
{
    private const int MaxFailures = 10;

    // A copy that a webhook brought is nearly always right, and the stock waits for the poll. So checking those may lag.
    private const int ChecksAtOnce = 20;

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
        var (unheard, unsettled) = await SortAsync(changes, cancellation);
        await Parallel.ForEachAsync(unheard.Concat(unsettled.Take(ChecksAtOnce)), new ParallelOptions { MaxDegreeOfParallelism = 4, CancellationToken = cancellation }, async (change, token) =>
        {
            await secondIsOver;
            if (await ReadAsync(change.Id, failures, token) is { } copy)
            {
                await writer.WriteAsync(
                    rows => Sale.Hear(rows.Find<Sale>(Sale.IdOf(shop.Id, copy.Id)), shop.Id, copy, rows.Now, isRead: true, isSettled: copy.UpdatedAt == change.UpdatedAt), token);
            }
        });

        var reached = unsettled.ElementAtOrDefault(ChecksAtOnce)?.UpdatedAt ?? changes.Select(change => change.UpdatedAt).Where(time => time < start).Append(start - ClockSkew).Max();
        return failures.TryPeek(out var failure) ? throw failure : reached > until ? reached : until;
    }

    /// <summary>The versions that are news, and, oldest first, those whose stored copy has their time but may be of an earlier moment in that second.</summary>
    private async Task<(List<OrderVersion> Unheard, List<OrderVersion> Unsettled)> SortAsync(IReadOnlyList<OrderVersion> changes, CancellationToken cancellation)
    {
        List<OrderVersion> unheard = [], unsettled = [];
        await using var db = await databases.CreateDbContextAsync(cancellation);
        foreach (var page in changes.OrderBy(change => change.UpdatedAt).Chunk(200))
        {
            var ids = Array.ConvertAll(page, change => Sale.IdOf(shop.Id, change.Id));
            var stored = await db.Sales.Where(sale => ids.Contains(sale.Id)).Select(sale => new { sale.Order, sale.IsSettled }).ToDictionaryAsync(sale => sale.Order.Id, cancellation);
            foreach (var change in page)
            {
                var sale = stored.GetValueOrDefault(change.Id);
                (sale is null || sale.Order.UpdatedAt < change.UpdatedAt ? unheard : sale.IsSettled ? null : unsettled)?.Add(change);
            }
        }

        return (unheard, unsettled);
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
