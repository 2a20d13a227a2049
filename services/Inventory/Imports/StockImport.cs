using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Orderflow.Inventory;

/// <summary>Applies a stock file in one transaction. It goes round the writer, which would track every row in memory.</summary>
internal sealed class StockImport(InventoryDb db, Writer writer, StockFile file, DateTimeOffset? asOf, bool dryRun)
{
    private const long ImportLock = 0x5374_6F63_6B43_7376;
    private const int MaxAttempts = 4;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public async Task<StockReport> RunAsync(string? key, CancellationToken cancellation)
    {
        var receipt = key is null || dryRun ? null : new Receipt(key, file.Fingerprint(asOf));
        if (await RepeatAsync(receipt, cancellation) is { } first)
        {
            return first;
        }

        var places = await FindPlacesAsync(cancellation);
        if (!dryRun && places.New is not [])
        {
            // The writer may be waiting for a row that the import has locked, so it cannot be asked from inside.
            // A rehearsal sees to it that a file which is refused creates no location.
            await AttemptAsync(places, receipt: null, storing: false, cancellation);
            await writer.CommandAsync(places.Create, Patience);
        }

        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await AttemptAsync(places, receipt, storing: !dryRun, cancellation);
            }
            catch (Exception error) when (Database.IsConflict(error))
            {
                // Somebody created one of the SKUs meanwhile. The next attempt sees it, and locks it.
                if (attempt == MaxAttempts)
                {
                    throw new RefusalException(new(StatusCodes.Status503ServiceUnavailable, "The same SKUs keep being changed. No count was taken; send it again."));
                }
            }
        }
    }

    private async Task<Places> FindPlacesAsync(CancellationToken cancellation)
    {
        var locations = await db.Locations.ToListAsync(cancellation);
        var names = locations.SelectMany(location => new[] { location.Code, location.Name }).Concat(file.PlaceNames);
        var lookalikes = new LookalikeComparer();
        await lookalikes.PrepareAsync(db, names, cancellation);
        return new(file, locations, lookalikes);
    }

    private async Task<StockReport> AttemptAsync(Places places, Receipt? receipt, bool storing, CancellationToken cancellation)
    {
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        if (storing)
        {
            // Replicas take turns, so that a repeat finds the first one's receipt.
            await db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({ImportLock})", cancellation);
        }

        if (await RepeatAsync(receipt, cancellation) is { } first)
        {
            return first;
        }

        var plan = new StockPlan((NpgsqlConnection)db.Database.GetDbConnection(), cancellation);
        var misplaced = places.Misplaced();
        await plan.MakeAsync(file, places, misplaced.Keys.ToHashSet(), asOf, locking: storing);
        var (conflicts, remarks) = await SetAsideConflictsAsync(plan, misplaced, cancellation);
        var report = await StockReport.OfAsync(plan, file, places, conflicts, remarks, dryRun);
        if (!storing)
        {
            return report;
        }

        await plan.StoreAsync();
        if (receipt is not null)
        {
            db.Add(ImportReceipt.Of(receipt.Key, receipt.Fingerprint, report));
            await db.SaveChangesAsync(cancellation);
        }

        await transaction.CommitAsync(cancellation);
        BackorderFiller.Wake();
        LowStockChecker.Wake();
        return report;
    }

    private async Task<StockReport?> RepeatAsync(Receipt? receipt, CancellationToken cancellation)
    {
        if (receipt is null || await db.Set<ImportReceipt>().SingleOrDefaultAsync(stored => stored.Id == receipt.Key, cancellation) is not { } first)
        {
            return null;
        }

        var isSameContent = Matches(first, receipt.Fingerprint)
            || (file.AsFormat2() is { } former && Matches(first, former.Fingerprint(asOf)));
        return first.Repeat<StockReport>(isSameContent ? first.Fingerprint : receipt.Fingerprint);
    }

    /// <summary>
    /// Older formats stored only the first parts of a fingerprint, and format 1 knew no time of counting.
    /// </summary>
    private bool Matches(ImportReceipt stored, string fingerprint)
    {
        var parts = fingerprint.Split('.');
        return stored.Fingerprint == fingerprint
            || stored.Fingerprint == $"{parts[0]}.{parts[1]}"
            || (stored.Fingerprint == parts[0] && asOf is null);
    }

    /// <summary>Takes the lines that conflict with what is stored out of the plan, or refuses the file for them.</summary>
    private async Task<(SkippedRows Conflicts, List<Remark> Remarks)> SetAsideConflictsAsync(
        StockPlan plan, Dictionary<int, string> misplaced, CancellationToken cancellation)
    {
        var (errors, skipped, ids) = (new FieldErrors(), new SkippedRows(), new List<int>());
        void Add(int id, Func<StockLine, string> cell, string problem)
        {
            errors.Add(cell(file.Lines[id]), problem);
            skipped.Add(file.Lines[id].Row, file.Lines[id].Sku, problem);
            ids.Add(id);
        }

        foreach (var (id, problem) in misplaced)
        {
            Add(id, file.LocationCell, problem);
        }

        await plan.ReadAsync("SELECT id, conflict FROM plan WHERE conflict IS NOT NULL ORDER BY id", row => Add(row.GetInt32(0), file.CountCell, row.GetString(1)));
        List<int> created = [];
        await plan.ReadAsync("SELECT id FROM plan WHERE is_new ORDER BY id", row => created.Add(row.GetInt32(0)));
        foreach (var (id, original) in await FindTwinsAsync(plan, created))
        {
            Add(id, file.SkuCell,
                $"\"{file.Lines[id].Sku}\": Looks like the SKU {original} after a spreadsheet took it for a number or a date. Restore it, or put ' before it if it is a new SKU.");
        }

        var lookalikes = await SkuLookalikes.FindAsync(file, [.. created.Except(ids)], new(db, cancellation));
        foreach (var (id, problem) in lookalikes.Conflicts)
        {
            Add(id, file.SkuCell, problem);
        }

        if (!file.IsPartial)
        {
            Sheet.ThrowIfAny(errors, StatusCodes.Status409Conflict);
        }

        await plan.DropAsync(ids);
        return (skipped, lookalikes.Remarks);
    }

    /// <summary>New SKUs that a spreadsheet may have made of a stored one which the file lacks.</summary>
    private async Task<List<(int Id, string Original)>> FindTwinsAsync(StockPlan plan, List<int> created)
    {
        var suspects = created.FindAll(id => file.Lines[id].IsBare && Twins.KeysOfCopy(file.Lines[id].Sku).Any());
        Dictionary<string, string> originals = [];
        if (suspects.Count > 0)
        {
            await plan.ReadAsync("SELECT sku FROM stock WHERE sku ~* $1", row => Remember(row.GetString(0)), Twins.Candidates);
        }

        return [.. suspects.SelectMany(id => Twins.KeysOfCopy(file.Lines[id].Sku).Where(originals.ContainsKey).Take(1).Select(key => (id, originals[key])))];

        void Remember(string stored)
        {
            foreach (var key in file.Names(stored) ? [] : Twins.KeysOfOriginal(stored))
            {
                originals.TryAdd(key, stored);
            }
        }
    }

    private sealed record Receipt(string Key, string Fingerprint);
}
