using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

/// <summary>Publishes again what was erased since a time. The orders up to <c>After</c> are done.</summary>
public sealed record RepeatErasures(DateTimeOffset Since, Guid After = default) : Intent(Guid.Empty);

/// <summary>
/// Tells a restored Journal what was erased since its backup. By then the outbox may no longer keep those events, and a
/// new request would find nobody. But Orders' own rows record every erasure permanently.
/// </summary>
public sealed class ErasureRepeater(IDbContextFactory<OrdersDb> databases) : IPerformer<RepeatErasures>
{
    private const int PageSize = 1000;

    public static Outcome Begin(IRows rows, HistoryRestored restored) =>
        new() { Intents = [new RepeatErasures(restored.Since)] };

    public async Task<Func<IRows, Outcome>> PerformAsync(RepeatErasures intent, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var erasures = await db.Erasures
            .Where(erasure => erasure.IsDone && (erasure.DoneAt ?? erasure.HeardAt) >= intent.Since)
            .ToListAsync(cancellation);
        var orders = await db.Orders
            .Where(order => order.ErasedAt >= intent.Since && order.OrderId > intent.After)
            .OrderBy(order => order.OrderId)
            .Select(order => order.OrderId)
            .Take(PageSize)
            .ToListAsync(cancellation);

        var isFirstPage = intent.After == Guid.Empty;
        List<BuyerErased> events = isFirstPage ? erasures.ConvertAll(erasure => erasure.Result()) : [];

        // No erasure lists the orders that were erased for their age, or by version 1.1. They get a new id.
        var unlisted = orders.Except(erasures.SelectMany(erasure => erasure.OrderIds)).ToList();
        if (unlisted is not [])
        {
            events.Add(new(Guid.CreateVersion7(), [], CustomerId: null, unlisted));
        }

        return _ => new()
        {
            Parts = [.. events.Select(erased => new Part(new() { Events = [erased] }, TraceParent: null))],
            Intents = orders.Count < PageSize ? [] : [intent with { After = orders[^1] }],
        };
    }
}
