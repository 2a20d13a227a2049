using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Orderflow.Inventory;

public enum StockChange { Created, Updated, Unchanged }

public sealed record ImportedStock(int Row, string Sku, long OnHand, long? OnHandBefore, string? Description, bool Tracked, StockChange Change);

/// <summary>What an import did, or would do. <c>Items</c> and <c>Remarks</c> list the first hundred.</summary>
public sealed record StockReport(
    bool DryRun, SheetFormat Read, int Created, int Updated, int Unchanged, int Skipped, long Units, IReadOnlyList<ImportedStock> Items, IReadOnlyList<Remark> Remarks);

/// <summary>
/// Applies a stock file in one transaction. It goes round the writer, which would track every row in memory,
/// but locks as the writer does: in key order, before it looks at what is reserved.
/// </summary>
internal sealed class StockImport(InventoryDb db, StockFile file, bool dryRun)
{
    private const long ImportLock = 0x5374_6F63_6B43_7376;
    private const int MaxAttempts = 4;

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

        var fingerprint = key is null ? "" : Fingerprint();
        if (key is not null && await db.Set<ImportReceipt>().SingleOrDefaultAsync(receipt => receipt.Id == key, cancellation) is { } first)
        {
            return first.Repeat<StockReport>(fingerprint);
        }

        await PlanAsync(cancellation);
        await CheckAsync(cancellation);
        var report = await ReportAsync(cancellation);
        if (dryRun)
        {
            return report;
        }

        await db.Database.ExecuteSqlRawAsync("""
            UPDATE stock SET on_hand = plan.on_hand, description = plan.description, tracked = plan.tracked
            FROM plan WHERE plan.sku = stock.sku AND plan.change = 'Updated';
            INSERT INTO stock (sku, description, tracked, on_hand, reserved)
            SELECT sku, description, tracked, on_hand, 0 FROM plan WHERE change = 'Created' ORDER BY sku
            """, cancellation);
        if (key is not null)
        {
            db.Add(ImportReceipt.Of(key, fingerprint, report));
            await db.SaveChangesAsync(cancellation);
        }

        await transaction.CommitAsync(cancellation);
        return report;
    }

    /// <summary>Fills the temporary table <c>plan</c> with each line as it would be stored.</summary>
    private async Task PlanAsync(CancellationToken cancellation)
    {
        await db.Database.ExecuteSqlRawAsync("""
            SET LOCAL enable_seqscan = on;
            SET LOCAL work_mem = '32MB';
            CREATE TEMP TABLE lines (number int, sku text COLLATE "C", on_hand bigint, description text COLLATE "C", tracked boolean, digits boolean) ON COMMIT DROP
            """, cancellation);

        var connection = (NpgsqlConnection)db.Database.GetDbConnection();
        await using (var copy = await connection.BeginBinaryImportAsync("COPY lines FROM STDIN (FORMAT BINARY)", cancellation))
        {
            foreach (var line in file.Lines)
            {
                await copy.WriteRowAsync(cancellation, line.Row, line.Sku, line.OnHand, line.Description, line.Tracked, line.MayHaveLostZeros);
            }

            await copy.CompleteAsync(cancellation);
        }

        var plan = $"""
            ANALYZE lines;
            CREATE TEMP TABLE plan ON COMMIT DROP AS
            WITH held AS MATERIALIZED (SELECT * FROM stock WHERE sku IN (SELECT sku FROM lines) ORDER BY sku {(dryRun ? "" : "FOR UPDATE")})
            SELECT number, sku, digits, lines.on_hand, held.on_hand AS on_hand_before, held.reserved,
                coalesce(lines.description, held.description) AS description,
                coalesce(lines.tracked, held.tracked, true) AS tracked,
                CASE WHEN held.sku IS NULL THEN 'Created'
                    WHEN (lines.on_hand, coalesce(lines.description, held.description), coalesce(lines.tracked, held.tracked))
                        IS DISTINCT FROM (held.on_hand, held.description, held.tracked) THEN 'Updated'
                    ELSE 'Unchanged' END AS change
            FROM lines LEFT JOIN held USING (sku);
            ANALYZE plan
            """;
        await db.Database.ExecuteSqlRawAsync(plan, cancellation);
    }

    private async Task CheckAsync(CancellationToken cancellation)
    {
        var errors = new FieldErrors();
        await ReadAsync(
            "SELECT number, on_hand, sku, reserved FROM plan WHERE on_hand < reserved ORDER BY number",
            row => errors.Add(file.CountCell(row.GetInt32(0)), $"\"{row[1]}\": Is fewer than the {row[3]} of {row[2]} that are reserved for orders."),
            cancellation);
        await ReadAsync(
            """
            SELECT number, plan.sku, stock.sku FROM plan JOIN stock ON stock.sku LIKE '0%' AND ltrim(stock.sku, '0') = plan.sku
            WHERE digits AND change = 'Created' AND NOT EXISTS (SELECT FROM lines WHERE lines.sku = stock.sku) ORDER BY number
            """,
            row => errors.Add(
                file.SkuCell(row.GetInt32(0)),
                $"\"{row[1]}\": Looks like the SKU {row[2]} after a spreadsheet dropped its zeros. Restore them, or put ' before it if it is a new SKU."),
            cancellation);
        errors.ThrowIfAny(StatusCodes.Status409Conflict);
    }

    private async Task<StockReport> ReportAsync(CancellationToken cancellation)
    {
        Dictionary<StockChange, int> counts = [];
        await ReadAsync(
            "SELECT change, count(*)::int FROM plan GROUP BY change", row => counts[Enum.Parse<StockChange>(row.GetString(0))] = row.GetInt32(1), cancellation);

        List<ImportedStock> items = [];
        await ReadAsync(
            $"SELECT number, sku, on_hand, on_hand_before, description, tracked, change FROM plan ORDER BY number LIMIT {StockFile.MaxListed}",
            row => items.Add(new(
                row.GetInt32(0), row.GetString(1), row.GetInt64(2), row[3] as long?, row[4] as string, row.GetBoolean(5), Enum.Parse<StockChange>(row.GetString(6)))),
            cancellation);

        return new(
            dryRun, file.Format, counts.GetValueOrDefault(StockChange.Created), counts.GetValueOrDefault(StockChange.Updated),
            counts.GetValueOrDefault(StockChange.Unchanged), file.Skipped, file.Lines.Sum(line => line.OnHand), items, file.Remarks);
    }

    private async Task ReadAsync(string sql, Action<NpgsqlDataReader> take, CancellationToken cancellation)
    {
        await using var command = new NpgsqlCommand(sql, (NpgsqlConnection)db.Database.GetDbConnection());
        await using var rows = await command.ExecuteReaderAsync(cancellation);
        while (await rows.ReadAsync(cancellation))
        {
            take(rows);
        }
    }

    private string Fingerprint()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var line in file.Lines)
        {
            hash.AppendData(JsonSerializer.SerializeToUtf8Bytes(new { line.Sku, line.OnHand, line.Description, line.Tracked }));
        }

        return Convert.ToBase64String(hash.GetHashAndReset());
    }
}
