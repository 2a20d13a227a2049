using Microsoft.EntityFrameworkCore;

namespace Orderflow.Shipping;

/// <summary>Checks each label when it is due, so that a parcel is tracked even if no webhook ever comes.</summary>
public sealed class LabelPoller(
    IDbContextFactory<ShippingDb> databases,
    EasyPostSettings settings,
    Writer writer,
    TimeProvider time,
    ILogger<LabelPoller> log) : Loop(log)
{
    private const int BatchSize = 256;
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var due = await FindDueAsync(stopping);
        await Task.WhenAll(due.Select(label => writer.WriteAsync(rows => Check(label, rows), stopping)));

        // After a full batch, more labels may be due already.
        if (due.Count < BatchSize)
        {
            var pause = settings.PollInterval < LongestPause ? settings.PollInterval : LongestPause;
            await Task.Delay(pause, time, stopping);
        }
    }

    /// <summary>Reads the label again, now with a lock, because it may have changed since it was found.</summary>
    private static Outcome Check(PostageLabel found, IRows rows) =>
        rows.With<Shipment>(found.OrderId, shipment =>
            rows.With<PostageLabel>(found.Id, label => label?.Check(shipment!, rows) ?? Outcome.Nothing));

    private async Task<List<PostageLabel>> FindDueAsync(CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        var now = time.GetUtcNow();
        var due = await db.Labels
            .Where(label => label.CheckAt <= now)
            .OrderBy(label => label.CheckAt)
            .Take(BatchSize)
            .ToListAsync(stopping);

        // A label's failure leaves the list of discrepancies when its shipment is closed.
        var closed = db.Shipments
            .Where(shipment => shipment.Status != ShipmentStatus.Pending && shipment.Status != ShipmentStatus.Ready);
        var listed = await db.Labels
            .Where(label => label.IsListed && closed.Any(shipment => shipment.OrderId == label.OrderId))
            .OrderBy(label => label.OrderId)
            .Take(BatchSize)
            .ToListAsync(stopping);
        return [.. due, .. listed];
    }
}
