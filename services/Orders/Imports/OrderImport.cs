using System.Diagnostics;

namespace Orderflow.Orders;

/// <summary>One order of a file. A dry run has no id for a new order, and shows the <c>Content</c> of the first hundred.</summary>
public sealed record ImportedOrder(int Row, string Reference, bool IsNew, Guid? Id, decimal Total, string Currency, bool ChargesCard, OrderContent? Content);

/// <summary>What an import did, or would do.</summary>
public sealed record OrderReport(
    bool DryRun, SheetFormat Read, int Created, int Unchanged, int Skipped,
    IReadOnlyList<ImportedOrder> Items, IReadOnlyList<SkippedOrder> SkippedOrders, IReadOnlyList<Remark> Remarks);

/// <summary>Places a file's orders as one decision, so that all commit or none.</summary>
public static class OrderImport
{
    private const int MaxShown = 100;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public static void MapOrderImports(this IEndpointRouteBuilder app) =>
        app.MapPost("/orders/imports", ImportAsync).WithTags("Orders").Allow(Role.Shop).WithSummary("Place the orders in a CSV file: all, or none");

    private static async Task<OrderReport> ImportAsync(Idempotency idempotency, Upload upload, Writer writer)
    {
        var (file, now, request) = (new OrderFile(upload), Clock.Now, Activity.Current);
        var fingerprint = Idempotency.Fingerprint(file.Orders.Select(order => order.Fingerprint));
        var key = upload.DryRun ? null : idempotency.Key;

        // Sorted, so that lists show the orders as the file has them.
        var ids = file.Orders.Select(_ => Guid.CreateVersion7(now)).Order();
        Candidate[] candidates = [.. file.Orders.Zip(ids, (order, id) => new Candidate(order, id, upload.DryRun ? null : StartTrace(id, request)))];

        var outcome = (Imported)await writer.CommandAsync(Once, Patience);

        // A span that is never stopped is never exported, so an order that was not placed leaves no trace.
        foreach (var (candidate, _) in candidates.Zip(outcome.Report.Items).Where(pair => pair.First.Id == pair.Second.Id))
        {
            candidate.Span?.Stop();
        }

        return outcome.Report;

        Imported Once(IRows rows)
        {
            if (key is not null && rows.Find<ImportReceipt>(key) is { } first)
            {
                return new(first.Repeat<OrderReport>(fingerprint));
            }

            var imported = Decide(rows, file, candidates, now, upload.DryRun);
            return key is null ? imported : imported with { Rows = [ImportReceipt.Of(key, fingerprint, imported.Report)] };
        }
    }

    private static Imported Decide(IRows rows, OrderFile file, Candidate[] candidates, DateTimeOffset now, bool dryRun)
    {
        var (conflicts, items, parts) = (new FieldErrors(), new List<ImportedOrder>(), new List<Part>());
        foreach (var ((row, order, fingerprint), id, span) in candidates)
        {
            var outcome = order.Place(rows, id, fingerprint, now, span?.TraceId.ToHexString());
            if (outcome.Refusal is { } refusal)
            {
                conflicts.Add(file.ReferenceCell(row), refusal.Detail);
                continue;
            }

            var isNew = outcome.State.OrderId == id;
            parts.Add(new(outcome, span?.Id));
            items.Add(new(
                row, order.Reference!, isNew, isNew && dryRun ? null : outcome.State.OrderId, order.Content.Total, order.Content.Currency,
                ChargesCard: order.PaymentMethod is not (null or "external"), dryRun && items.Count < MaxShown ? order.Content : null));
        }

        conflicts.ThrowIfAny(StatusCodes.Status409Conflict);
        var created = items.Count(item => item.IsNew);
        return new(new OrderReport(dryRun, file.Format, created, items.Count - created, file.Skipped.Count, items, file.Skipped, file.Remarks))
        {
            Parts = dryRun ? [] : parts,
        };
    }

    /// <summary>Starts a trace for one order, with a link back to the upload's.</summary>
    private static Activity? StartTrace(Guid id, Activity? request)
    {
        Activity.Current = null;
        var span = Telemetry.StartSpan("import order", ActivityKind.Internal, id, parent: null);
        Activity.Current = request;
        return request is null ? span : span?.AddLink(new(request.Context));
    }

    private sealed record Candidate(FiledOrder Filed, Guid Id, Activity? Span);

    private sealed record Imported(OrderReport Report) : Outcome;
}
