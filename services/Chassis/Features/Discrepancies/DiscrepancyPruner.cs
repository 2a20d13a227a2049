using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

/// <summary>Deletes the discrepancies that were dismissed longer ago than the history is kept.</summary>
internal sealed class DiscrepancyPruner(
    RetentionSettings retention, Database database, TimeProvider time, ILogger<DiscrepancyPruner> log)
    : Pruner(retention.History, time, log)
{
    protected override async Task<bool> PruneAsync(DateTimeOffset cutoff, CancellationToken stopping)
    {
        await using var db = database.OpenChassis();
        var old = db.Set<Discrepancy>()
            .Where(found => found.DismissedAt < cutoff)
            .OrderBy(found => found.Id)
            .Take(AtOnce);
        return await old.ExecuteDeleteAsync(stopping) == AtOnce;
    }
}
