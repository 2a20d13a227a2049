using System.Diagnostics;

namespace Orderflow.Orders;

/// <summary>Compares each order of a file with what is stored, and collects the outcomes and the report.</summary>
public sealed class ImportDecision(IRows rows, OrderUpload upload, bool dryRun)
{
    private const int MaxShown = 100;

    private readonly OrderFile _file = upload.File;
    private readonly FieldErrors _conflicts = new();
    private readonly List<ImportedOrder> _items = [];
    private readonly List<CancelledOrder> _cancelled = [];
    private readonly List<SkippedOrder> _skipped = [.. upload.File.Skipped];
    private readonly List<Remark> _remarks = upload.File.Remarks;
    private bool _hasOrderToPlace;

    public List<Part> Parts { get; } = [];

    public void Place(ParsedOrder read, Guid id, DateTimeOffset now, Activity? span)
    {
        var former = upload.PlacedByOlderRelease(read.Reference, rows);
        _hasOrderToPlace |= former is null;
        var parsed = former ?? WithStoredFingerprint(read);
        if (parsed.Order.Content.Total != read.Order.Content.Total)
        {
            AddRemark(
                parsed,
                "was placed before its lines' own discount and tax were read. "
                + $"It keeps its total of {parsed.Order.Content.Total}, "
                + $"though they make it {read.Order.Content.Total}.");
        }

        var outcome = parsed.Order.Place(rows, id, parsed.Fingerprint, now, span?.TraceId.ToHexString());
        if (outcome.Refusal is { } refusal)
        {
            _conflicts.Add(_file.ReferenceCell(parsed.Row), refusal.Detail);
            _skipped.Add(new(parsed.Row, parsed.Reference, refusal.Detail));
            return;
        }

        var stored = rows.Find<OrderReference>(parsed.Reference);
        if (stored is not null && !parsed.Fingerprint.IsExactly(stored.Fingerprint))
        {
            AddRemark(parsed, "was placed with another note, phone, time or the like, which it keeps.");
        }

        Parts.Add(new(outcome, span?.Id));
        AddItem(parsed, outcome.State.OrderId, isNew: outcome.State.OrderId == id);
    }

    /// <summary>A doubtful order is never placed. If it exists with the same content, it counts as unchanged.</summary>
    public void RecogniseDoubtful(ParsedOrder read)
    {
        var parsed = upload.PlacedByOlderRelease(read.Reference, rows) ?? read;
        var stored = rows.Find<OrderReference>(parsed.Reference);
        if (stored is not null && parsed.Fingerprint.Matches(stored.Fingerprint))
        {
            AddRemark(parsed, $"has been placed here, so look at it. {parsed.Doubt}");
            AddItem(parsed, stored.OrderId, isNew: false);
        }
        else
        {
            var advice = stored is null ? "" : " It has been placed here with other content, so look at it.";
            _skipped.Add(new(parsed.Row, parsed.Reference, parsed.Doubt + advice));
        }
    }

    /// <summary>
    /// An order that is skipped for its lines' figures counts as unchanged, if an older release placed it without them.
    /// </summary>
    public void RecogniseSkipped()
    {
        foreach (var skipped in _file.Skipped)
        {
            if (upload.PlacedByOlderRelease(skipped.Reference, rows) is { } former)
            {
                _skipped.Remove(skipped);
                AddItem(former, rows.Find<OrderReference>(skipped.Reference)!.OrderId, isNew: false);
            }
        }
    }

    public void Cancel(ShopCancellation cancellation)
    {
        var reference = rows.Find<OrderReference>(cancellation.Reference);
        var order = reference is null ? null : rows.Find<Order>(reference.OrderId);
        var reasonToSkip = order switch
        {
            null => "It is cancelled.",
            _ when !cancellation.IsOf(order) => $"It is cancelled, but the order {order.OrderId}, "
                + "which has its reference here, is another and is left alone.",
            { Status: OrderStatus.Shipped or OrderStatus.Delivered } =>
                "It is cancelled in the shop, but has shipped here.",
            { Status: OrderStatus.Cancelled or OrderStatus.Cancelling } =>
                $"It is cancelled, and is {Json.Name(order.Status)} here already.",
            _ => null,
        };
        if (reasonToSkip is not null)
        {
            _skipped.Add(new(cancellation.Row, Errors.Clean(cancellation.Reference), reasonToSkip));
            return;
        }

        var outcome = Order.RequestCancellation(order!, rows.LostUntil);
        Parts.Add(new(outcome, TraceParent: null));
        _cancelled.Add(new(cancellation.Row, cancellation.Reference, outcome.State.OrderId, outcome.State.Status));
    }

    public OrderReport Report()
    {
        if (_hasOrderToPlace && upload.FigureRefusal is { } wrongFigures)
        {
            throw new RefusalException(wrongFigures);
        }

        if (!_file.IsPartial)
        {
            Sheet.ThrowIfAny(_conflicts, StatusCodes.Status409Conflict);
        }

        var created = _items.Count(item => item.IsNew);
        var items = _items
            .OrderByDescending(item => item.IsNew)
            .ThenBy(item => item.Row)
            .Select((item, place) => place < MaxShown ? item : item with { Content = null });
        return new(
            dryRun, _file.Format, created, _items.Count - created, _skipped.Count,
            [.. items], [.. _skipped.OrderBy(order => order.Row)], [.. _remarks.OrderBy(remark => remark.Row)])
        {
            CancelledOrders = _cancelled,
        };
    }

    private ParsedOrder WithStoredFingerprint(ParsedOrder read)
    {
        var stored = rows.Find<OrderReference>(read.Reference);
        return stored is not null
            && read.FingerprintWithoutBuyerName is { } other && other.IsExactly(stored.Fingerprint)
            ? read with { Fingerprint = other }
            : read;
    }

    private void AddRemark(ParsedOrder parsed, string remark) =>
        _remarks.Add(new(parsed.Row, $"{parsed.Reference} {remark}"));

    private void AddItem(ParsedOrder parsed, Guid id, bool isNew)
    {
        var (reference, content, method) = parsed.Order;
        _items.Add(new(
            parsed.Row, reference!, isNew, isNew && dryRun ? null : id, content.Total, content.Currency,
            ChargesCard: method is not (null or OrderPlaced.ExternalPayment), dryRun ? content : null));
    }
}
