using Microsoft.EntityFrameworkCore;

namespace Orderflow.Shipping;

/// <summary>Looks at each label when its time comes, so that a parcel is followed even if no webhook ever comes.</summary>
public sealed class DueLabels(IDbContextFactory<ShippingDb> databases, EasyPostSettings settings, Writer writer, ILogger<DueLabels> log) : Loop(log)
{
    private const int AtOnce = 256;

    protected override async Task StepAsync(CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        var now = Clock.Now;
        var ended = db.Shipments.Where(shipment => shipment.Status != ShipmentStatus.Pending && shipment.Status != ShipmentStatus.Ready);
        List<PostageLabel> due =
        [
            .. await db.Labels.Where(label => label.CheckAt <= now).OrderBy(label => label.CheckAt).Take(AtOnce).ToListAsync(stopping),
            .. await db.Labels.Where(label => label.IsListed && ended.Any(shipment => shipment.OrderId == label.OrderId)).OrderBy(label => label.OrderId).Take(AtOnce).ToListAsync(stopping),
        ];
        await Task.WhenAll(due.Select(seen => writer.WriteAsync(
            rows => rows.With<Shipment>(seen.OrderId, shipment => rows.With<PostageLabel>(seen.Id, label => label?.Due(shipment!, rows) ?? Outcome.Nothing)), stopping)));
        await Task.Delay(TimeSpan.FromSeconds(due.Count < AtOnce ? Math.Min(5, settings.PollInterval.TotalSeconds) : 0), stopping);
    }
}
