namespace Orderflow.Bench;

/// <summary>Orderflow or the peer. They have the same tables, so the same queries time and audit both.</summary>
internal sealed class Durable(Stack stack, Servers servers, int seed) : Contestant(stack, servers, seed)
{
    private Dictionary<string, long> _onHand = [];
    private Guid _since;
    private long _cursor;

    public Tables Tables { get; } = new(stack);

    public bool SendsMail { get; set; }

    public static async Task<Durable> StartAsync(Servers servers, int seed, string name, string? understudy = null, bool isBatched = true)
    {
        var options = new StackOptions($"bench-{name}")
        {
            Understudy = understudy,
            NotStarted = understudy is null ? [] : [Stack.Gateway],
            Settings = new Dictionary<string, string> { ["Notifications__HoldMail"] = "true", ["Peer__Batched"] = $"{isBatched}" },
        };
        var contestant = new Durable(await Stack.StartAsync(servers, options), servers, seed);
        await contestant.Tables.ExecuteAsync(
            "Inventory",
            "INSERT INTO stock (sku, description, tracked, on_hand, reserved) SELECT unnest($1), 'PAINTED GIFT ITEM', true, 1000000000, 0",
            [Enumerable.Range(0, Shop.Skus).Select(Shop.Sku).ToArray()]);
        return contestant;
    }

    public override async Task BeginAsync()
    {
        _onHand = (await StoredBooks.StockAsync(Tables)).ToDictionary(level => level.Sku, level => level.OnHand);
        _cursor = await CursorAsync();
        // An order's id begins with the millisecond of its placing.
        _since = Guid.Parse($"{DateTimeOffset.UtcNow.ToUnixTimeMilliseconds():x12}{0:x20}");
    }

    public override async Task SettleAsync(IReadOnlyList<AcceptedOrder> orders)
    {
        var (all, shipped) = (orders.Count, orders.Count(order => order.MustShip));

        // The Journal's cursor is the cheapest thing to ask, so the other questions wait until it is nearly there.
        var events = (9 * shipped) + (3 * (all - shipped)) + (SendsMail ? 2 * all : 0);
        await UntilAsync("the Journal", async () => await CursorAsync() >= _cursor + events);

        (string Service, string Table, string IsDone)[] stages =
        [
            ("Orders", "orders", "status IN ('Shipped', 'Cancelled')"),
            ("Inventory", "reservations", "status IN ('Deducted', 'Released')"),
            ("Billing", "payments", "status IN ('Captured', 'Declined')"),
            ("Shipping", "shipments", "status IN ('Dispatched', 'Cancelled')"),
            ("Notifications", "correspondence", $"json_array_length(mails) = 2{(SendsMail ? " AND sending IS NULL" : "")}"),
        ];
        foreach (var (service, table, isDone) in stages)
        {
            await UntilAsync(table, async () => await CountAsync(service, table, isDone) == all);
        }

        // Where the cancellation overtook the order, there was nothing to undo and nothing to announce.
        events += 2 * (await CountAsync("Inventory", "reservations", "status = 'Released' AND holds IS NOT NULL")
            + await CountAsync("Shipping", "shipments", "status = 'Cancelled' AND consignment IS NOT NULL"));
        await UntilAsync("the Journal", async () => await CursorAsync() >= _cursor + events);
    }

    public override async Task AuditAsync(IReadOnlyList<AcceptedOrder> orders)
    {
        var books = await StoredBooks.ReadAsync(Tables, _since);
        var expected = new Expectations(orders, _onHand, NoOtherOrders: true) { MailStatus = SendsMail ? "sent" : "pending" };
        var due = await CountAsync("Notifications", "intents", "kind = 'SendMail'");
        string[] findings =
        [
            .. Auditor.Check(books, expected).Select(finding => finding.ToString()),
            .. await StoredBooks.CheckHistoryAsync(Tables, _cursor, orders),
            .. due == (SendsMail ? 0 : orders.Count) ? Array.Empty<string>() : [$"{due} first mails are due for {orders.Count} orders"],
        ];
        if (findings.Length > 0)
        {
            throw new InvalidOperationException($"The audit has {findings.Length} findings:\n{string.Join('\n', findings.Take(10))}");
        }

        // A shop's due mail does not pile up, because it is sent.
        await Tables.ExecuteAsync("Notifications", "TRUNCATE intents");
    }

    public override async ValueTask DisposeAsync()
    {
        await Tables.DisposeAsync();
        await base.DisposeAsync();
    }

    private Task<long> CursorAsync() => Tables.ScalarAsync<long>("Journal", "SELECT coalesce(max(cursor), 0) FROM head");

    private Task<int> CountAsync(string service, string table, string condition) =>
        Tables.ScalarAsync<int>(service, $"SELECT count(*)::int FROM {table} WHERE order_id >= $1 AND {condition}", _since);
}
