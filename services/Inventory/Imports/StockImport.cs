using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Orderflow.Inventory;

public enum StockChange { Created, Updated, Unchanged }

public sealed record ImportedStock(int Row, string Sku, long OnHand, long? OnHandBefore, string? Description, bool Tracked, StockChange Change);

/// <summary>What an import did, or would do. <c>Items</c> lists the first hundred, and <c>Units</c> sums the counts that were taken.</summary>
public sealed record StockReport(
    bool DryRun, SheetFormat Read, int Created, int Updated, int Unchanged, int Skipped, long Units, IReadOnlyList<ImportedStock> Items, IReadOnlyList<Remark> Remarks)
{
    public IReadOnlyList<SkippedRow> SkippedRows { get; init; } = [];
}

/// <summary>Applies a stock file in one transaction. It goes round the writer, which would track every row in memory.</summary>
internal sealed class StockImport(InventoryDb db, StockFile file, DateTimeOffset? asOf, bool dryRun)
{
    private const long ImportLock = 0x5374_6F63_6B43_7376;
    private const int MaxAttempts = 4;
    private const int MaxListed = 10_000;

    public async Task<StockReport> RunAsync(string? key, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await AttemptAsync(dryRun ? null : key, cancellation);
            }
            catch (Exception error) when (Database.IsConflict(error))
            {
                // Somebody created one of the SKUs meanwhile. The next attempt sees it, and locks it.
                if (attempt == MaxAttempts)
                {
                    throw new RefusalException(new(StatusCodes.Status503ServiceUnavailable, "The same SKUs keep being changed. Nothing was done; send it again."));
                }
            }
        }
    }

    private async Task<StockReport> AttemptAsync(string? key, CancellationToken cancellation)
    {
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        if (!dryRun)
        {
            // Replicas take turns, so that a repeat finds the first one's receipt.
            await db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({ImportLock})", cancellation);
        }

        var fingerprint = key is null ? "" : file.Fingerprint(asOf);
        if (key is not null && await db.Set<ImportReceipt>().SingleOrDefaultAsync(receipt => receipt.Id == key, cancellation) is { } first)
        {
            return first.Repeat<StockReport>(fingerprint, older: asOf is null ? fingerprint.Split('.')[0] : null);
        }

        var plan = new StockPlan((NpgsqlConnection)db.Database.GetDbConnection(), cancellation);
        await plan.MakeAsync(file.Lines, asOf, locking: !dryRun);
        var report = await ReportAsync(plan, await SetAsideConflictsAsync(plan));
        if (dryRun)
        {
            return report;
        }

        await plan.StoreAsync();
        if (key is not null)
        {
            db.Add(ImportReceipt.Of(key, fingerprint, report));
            await db.SaveChangesAsync(cancellation);
        }

        await transaction.CommitAsync(cancellation);
        return report;
    }

    /// <summary>Takes the rows that conflict with what is stored out of the plan, or refuses the file for them.</summary>
    private async Task<SkippedRows> SetAsideConflictsAsync(StockPlan plan)
    {
        var (errors, skipped, rows) = (new FieldErrors(), new SkippedRows(), new List<int>());
        void Add(int row, string sku, string cell, string problem)
        {
            errors.Add(cell, problem);
            skipped.Add(row, sku, problem);
            rows.Add(row);
        }

        await plan.ReadAsync(
            "SELECT number, sku, conflict FROM plan WHERE conflict IS NOT NULL ORDER BY number",
            row => Add(row.GetInt32(0), row.GetString(1), file.CountCell(row.GetInt32(0)), row.GetString(2)));
        foreach (var (line, original) in await FindTwinsAsync(plan))
        {
            Add(line.Row, line.Sku, file.SkuCell(line.Row),
                $"\"{line.Sku}\": Looks like the SKU {original} after a spreadsheet took it for a number or a date. Restore it, or put ' before it if it is a new SKU.");
        }

        if (!file.IsPartial)
        {
            Sheet.ThrowIfAny(errors, StatusCodes.Status409Conflict);
        }

        await plan.DropAsync(rows);
        return skipped;
    }

    /// <summary>New SKUs that look like a stored one which the file lacks.</summary>
    private async Task<List<(StockLine Line, string Original)>> FindTwinsAsync(StockPlan plan)
    {
        HashSet<int> created = [];
        await plan.ReadAsync("SELECT number FROM plan WHERE is_new", row => created.Add(row.GetInt32(0)));
        var suspects = file.Lines.Where(line => line.IsBare && created.Contains(line.Row) && Twins.KeysOfCopy(line.Sku).Any()).ToList();
        Dictionary<string, string> originals = [];
        if (suspects.Count > 0)
        {
            await plan.ReadAsync("SELECT sku FROM stock WHERE sku ~* $1", row => Remember(row.GetString(0)), Twins.Candidates);
        }

        return [.. suspects.SelectMany(line => Twins.KeysOfCopy(line.Sku).Where(originals.ContainsKey).Take(1).Select(key => (line, originals[key])))];

        void Remember(string stored)
        {
            foreach (var key in file.Names(stored) ? [] : Twins.KeysOfOriginal(stored))
            {
                originals.TryAdd(key, stored);
            }
        }
    }

    private async Task<StockReport> ReportAsync(StockPlan plan, SkippedRows conflicts)
    {
        var (counts, units) = (new Dictionary<StockChange, int>(), 0L);
        await plan.ReadAsync("SELECT change, count(*)::int, sum(counted)::bigint FROM plan GROUP BY change", row =>
            (counts[Enum.Parse<StockChange>(row.GetString(0))], units) = (row.GetInt32(1), units + row.GetInt64(2)));

        List<ImportedStock> items = [];
        await plan.ReadAsync(
            $"SELECT number, sku, on_hand, on_hand_before, description_after, tracked_after, change FROM plan ORDER BY number LIMIT {StockFile.MaxListed}",
            row => items.Add(new(
                row.GetInt32(0), row.GetString(1), row.GetInt64(2), row[3] as long?, row[4] as string, row.GetBoolean(5), Enum.Parse<StockChange>(row.GetString(6)))));

        return new(
            dryRun, file.Format, counts.GetValueOrDefault(StockChange.Created), counts.GetValueOrDefault(StockChange.Updated),
            counts.GetValueOrDefault(StockChange.Unchanged), file.Skipped.Count + conflicts.Count, units, items,
            [.. file.Remarks.Concat(await StaleCountsAsync(plan)).OrderBy(remark => remark.Row)])
        {
            SkippedRows = [.. file.Skipped.Listed.Concat(conflicts.Listed).OrderBy(row => row.Row)],
        };
    }

    private static async Task<List<Remark>> StaleCountsAsync(StockPlan plan)
    {
        List<Remark> remarks = [];
        await plan.ReadAsync(
            $"SELECT number, sku, counted_at FROM plan WHERE is_edited AND is_outdated ORDER BY number LIMIT {MaxListed}",
            row => remarks.Add(new(row.GetInt32(0), $"{row[1]} was counted at {row.GetDateTime(2):u}, later than this file, and keeps that count.")));
        await plan.ReadAsync(
            $"""
            SELECT number, sku, on_hand_before, on_hand, shipped FROM plan, LATERAL (
                SELECT -sum(delta)::bigint AS shipped FROM movements
                WHERE movements.sku = plan.sku AND cause = 'Shipped' AND at >= coalesce(counted_at, '-infinity')) AS since
            WHERE as_of IS NULL AND at_export IS NULL AND on_hand > on_hand_before AND shipped > 0 ORDER BY number LIMIT {MaxListed}
            """,
            row => remarks.Add(new(row.GetInt32(0),
                $"{row[1]} rises from {row[2]} to {row[3]}, though {row[4]} have shipped since its last count. If the file was counted before they left, say when with ?asOf=.")));
        return remarks;
    }
}
