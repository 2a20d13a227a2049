using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

/// <summary>
/// Carries out the pending erasures, one after another. It keeps no progress in memory: the orders themselves show
/// which of them are erased. So a restarted or a second replica continues with the orders that are left.
/// </summary>
public sealed class ErasureRunner(
    IDbContextFactory<OrdersDb> databases, Writer writer, TimeProvider time, ILogger<ErasureRunner> log) : Loop(log)
{
    /// <summary>One writer commits everything, so other orders wait while it commits a batch.</summary>
    public const int BatchSize = 100;

    // Every observer handles each order.erased, in the same queue as the events of new orders.
    private const double MaxOrdersPerSecond = 500;

    private static readonly WakeSignal WorkIsDue = new();
    private static readonly TimeSpan IntervalWhileWaiting = TimeSpan.FromSeconds(2);

    // This only matters for a request that another replica stored just before it died.
    private static readonly TimeSpan IntervalWhileIdle = TimeSpan.FromSeconds(30);

    public static void WakeFor(Outcome committed)
    {
        if (committed is Outcome<Erasure> { Rows: [Erasure { IsDone: false, Notices: 0 }, ..] })
        {
            WorkIsDue.Wake();
        }
    }

    protected override async Task StepAsync(CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        var pending = await db.Erasures.Where(erasure => !erasure.IsDone).ToListAsync(stopping);
        foreach (var erasure in pending)
        {
            var open = await OpenOrdersAmongAsync(db, erasure.KnownOrders(), stopping);
            if (erasure.Notices == 0 || open is [])
            {
                await SearchAndProceedAsync(db, erasure, stopping);
            }
            else if (!open.SequenceEqual(erasure.OpenOrders))
            {
                await DecideAsync(erasure, (latest, _) => latest.WaitFor(open), stopping);
            }
        }

        await WorkIsDue.WaitAsync(pending is [] ? IntervalWhileIdle : IntervalWhileWaiting, stopping);
    }

    /// <summary>This is much cheaper than a search, so it is what an erasure repeats while it waits.</summary>
    private static async Task<Guid[]> OpenOrdersAmongAsync(OrdersDb db, Guid[] orderIds, CancellationToken stopping)
    {
        var orders = await db.Orders
            .Where(order => orderIds.Contains(order.OrderId))
            .OrderBy(order => order.OrderId)
            .Select(order => new { order.OrderId, order.Status, order.Changes, order.Returned })
            .ToListAsync(stopping);
        var open = orders.Where(order => Order.IsOpen(order.Status, order.Changes, order.Returned));
        return [.. open.Select(order => order.OrderId)];
    }

    /// <summary>Only a return can open an order that has ended, so this reads only the orders that have one.</summary>
    private static async Task<bool> IsAnyReopenedAsync(OrdersDb db, Guid[] orderIds, CancellationToken stopping)
    {
        var withReturns = await db.Returns
            .Where(parcel => parcel.Status == ReturnStatus.Requested && orderIds.Contains(parcel.OrderId))
            .Select(parcel => parcel.OrderId)
            .ToArrayAsync(stopping);
        return withReturns is not [] && await OpenOrdersAmongAsync(db, withReturns, stopping) is not [];
    }

    private async Task SearchAndProceedAsync(OrdersDb db, Erasure erasure, CancellationToken stopping)
    {
        var query = erasure.ToQuery();
        var found = await db.FindBuyerAsync(query, erasure.RequestedAt(), stopping);
        var emails = await db.FindEmailsAsync(query, found, erasure, stopping);

        // If another replica was faster, this search is out of date. The next round searches again.
        Outcome Proceed(Erasure latest, IRows rows) =>
            latest.HasSameFindingsAs(erasure) ? latest.Proceed(found, emails, rows.Now) : Outcome.Nothing;

        var outcome = await DecideAsync(erasure, Proceed, stopping);
        if (outcome.Rows is [Erasure { IsDone: false }] && found.OpenOrderIds is [])
        {
            await EraseInBatchesAsync(db, erasure, found, stopping);

            // The next search finds all the orders erased, and that finishes the erasure.
            WorkIsDue.Wake();
        }
    }

    private async Task EraseInBatchesAsync(OrdersDb db, Erasure erasure, FoundBuyer buyer, CancellationToken stopping)
    {
        var allOrders = buyer.OrderIds;
        foreach (var batch in buyer.UnerasedOrderIds.Chunk(BatchSize))
        {
            if (await IsAnyReopenedAsync(db, allOrders, stopping))
            {
                return;
            }

            await DecideAsync(erasure, (latest, rows) => latest.EraseBatch(batch, rows), stopping);
            await Task.Delay(TimeSpan.FromSeconds(batch.Length / MaxOrdersPerSecond), time, stopping);
        }
    }

    private Task<Outcome> DecideAsync(
        Erasure erasure, Func<Erasure, IRows, Outcome> decide, CancellationToken stopping) =>
        writer.WriteAsync(rows => rows.With<Erasure>(erasure.OrderId, latest => decide(latest!, rows)), stopping);
}
