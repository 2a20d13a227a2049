using Npgsql;

namespace Orderflow.Inventory;

/// <summary>
/// The temporary table <c>plan</c>: each line of a file as it would be stored, and why it cannot be, if so.
/// It lives in the caller's transaction, and locks as the writer does: in key order, before it looks at what is reserved.
/// </summary>
internal sealed class StockPlan(NpgsqlConnection connection, CancellationToken cancellation)
{
    // An untouched row of our own export is no count. Nor is one that is older than the SKU's last.
    private const string Decide = """
        CREATE TEMP TABLE plan ON COMMIT DROP AS
        WITH judged AS (
            SELECT lines.*, stock.sku IS NULL AS is_new, stock.on_hand AS on_hand_before, stock.reserved, stock.movements, stock.counted_at,
                stock.description AS description_before, stock.tracked AS tracked_before,
                has_count AND (stock.sku IS NULL OR at_export IS DISTINCT FROM counted) AS is_edited,
                coalesce(stock.counted_at > given.as_of, false) AS is_outdated, given.as_of
            FROM lines LEFT JOIN stock USING (sku), given),
        wanted AS (
            SELECT *, is_edited AND NOT is_outdated AS is_count,
                CASE WHEN NOT is_edited OR is_outdated THEN coalesce(on_hand_before, 0)
                    WHEN as_of IS NULL THEN counted
                    ELSE counted + (SELECT coalesce(sum(delta), 0)::bigint FROM movements
                        WHERE movements.sku = judged.sku AND at > as_of AND cause IN ('Shipped', 'Adjustment')) END AS on_hand,
                CASE WHEN keeps_details AND NOT is_new THEN description_before ELSE coalesce(description, description_before) END AS description_after,
                CASE WHEN keeps_details AND NOT is_new THEN tracked_before ELSE coalesce(tracked, tracked_before, true) END AS tracked_after
            FROM judged)
        SELECT *,
            CASE WHEN is_new THEN 'Created'
                WHEN (on_hand, description_after, tracked_after) IS DISTINCT FROM (on_hand_before, description_before, tracked_before) THEN 'Updated'
                ELSE 'Unchanged' END AS change,
            CASE WHEN is_count AND as_of IS NULL AND on_hand_before NOT IN (at_export, counted) AND at_export IS NOT NULL
                    THEN format('"%s": %s had %s on hand when the file was exported, and has %s now. Export again, or say with ?asOf= when it was counted.',
                        counted, sku, at_export, on_hand_before)
                WHEN on_hand < reserved AND on_hand <> counted
                    THEN format('"%s": With what has moved since, that leaves %s, fewer than the %s of %s that are reserved for orders.', counted, on_hand, reserved, sku)
                WHEN on_hand < reserved THEN format('"%s": Is fewer than the %s of %s that are reserved for orders.', on_hand, reserved, sku)
                END AS conflict
        FROM wanted;
        ANALYZE plan
        """;

    private const string Store = """
        UPDATE stock SET on_hand = plan.on_hand, description = description_after, tracked = tracked_after, is_unwatched = low_stock_at IS NOT NULL,
            movements = stock.movements + (plan.on_hand <> on_hand_before)::int,
            counted_at = CASE WHEN is_count THEN least(plan.as_of, given.at) ELSE stock.counted_at END
        FROM plan, given WHERE plan.sku = stock.sku AND NOT is_new AND (change = 'Updated' OR is_count);
        INSERT INTO stock (sku, description, tracked, on_hand, reserved, movements, counted_at)
        SELECT sku, description_after, tracked_after, on_hand, 0, (on_hand <> 0)::int, CASE WHEN is_count THEN least(plan.as_of, given.at) END
        FROM plan, given WHERE is_new ORDER BY sku;
        INSERT INTO movements (sku, number, at, cause, delta, on_hand)
        SELECT sku, coalesce(movements, 0) + 1, given.at, 'Import', on_hand - coalesce(on_hand_before, 0), on_hand
        FROM plan, given WHERE on_hand <> coalesce(on_hand_before, 0)
        """;

    public async Task MakeAsync(IEnumerable<StockLine> lines, DateTimeOffset? asOf, bool locking)
    {
        await RunAsync("""
            SET LOCAL enable_seqscan = on;
            SET LOCAL work_mem = '32MB';
            CREATE TEMP TABLE given (as_of timestamptz, at timestamptz) ON COMMIT DROP;
            CREATE TEMP TABLE lines (
                number int, sku text COLLATE "C", counted bigint, has_count boolean, at_export bigint,
                description text COLLATE "C", tracked boolean, keeps_details boolean) ON COMMIT DROP
            """);
        await using (var copy = await connection.BeginBinaryImportAsync("COPY lines FROM STDIN (FORMAT BINARY)", cancellation))
        {
            foreach (var line in lines)
            {
                await copy.WriteRowAsync(cancellation, line.Row, line.Sku, line.OnHand, line.HasCount, line.AtExport, line.Description, line.Tracked, line.KeepsDetails);
            }

            await copy.CompleteAsync(cancellation);
        }

        // A statement of its own: one that waited for a lock would not see the movements that were committed meanwhile.
        await RunAsync($"ANALYZE lines; SELECT count(*) FROM (SELECT FROM stock WHERE sku IN (SELECT sku FROM lines) ORDER BY sku {(locking ? "FOR UPDATE" : "")}) AS held");
        await RunAsync("INSERT INTO given VALUES ($1::timestamptz, $2)", (object?)asOf ?? DBNull.Value, Clock.Now);
        await RunAsync($"ANALYZE given; {Decide}");
    }

    public Task DropAsync(List<int> rows) => RunAsync("DELETE FROM plan WHERE number = ANY($1)", rows);

    public Task StoreAsync() => RunAsync(Store);

    public async Task ReadAsync(string sql, Action<NpgsqlDataReader> take, params object[] values)
    {
        await using var command = Command(sql, values);
        await using var rows = await command.ExecuteReaderAsync(cancellation);
        while (await rows.ReadAsync(cancellation))
        {
            take(rows);
        }
    }

    private async Task RunAsync(string sql, params object[] values)
    {
        await using var command = Command(sql, values);
        await command.ExecuteNonQueryAsync(cancellation);
    }

    private NpgsqlCommand Command(string sql, object[] values)
    {
        var command = new NpgsqlCommand(sql, connection);
        command.Parameters.AddRange(Array.ConvertAll(values, value => new NpgsqlParameter { Value = value }));
        return command;
    }
}
