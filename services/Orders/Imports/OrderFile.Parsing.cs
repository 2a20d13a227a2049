namespace Orderflow.Orders;

/// <summary>Turns the rows of one order into an order to place, a cancellation or a skipped order.</summary>
public sealed partial class OrderFile
{
    private static ShopCancellation CancellationOf(OrderRows order, ShopExport export)
    {
        var hasId = export.OfOrder.TryGetValue($"metadata.{ShopifyExport.IdName}", out var idColumn);
        var shopifyId = hasId ? order.OrderValue(idColumn!) : null;
        var sku = export.OfLine["sku"];
        var description = export.OfLine["description"];
        var items = order.Rows.Select(row => Cells.Unescape(row.Raw(sku) is "" ? row.Raw(description) : row.Raw(sku)));
        return new(order.FirstRow, order.Reference, shopifyId, [.. items]);
    }

    private static NewOrder WithBuyerName(NewOrder order, string? name) =>
        order with { Content = order.Content with { Customer = order.Content.Customer with { Name = name } } };

    /// <param name="strayRow">A neighbouring row that has no reference, and may be one of this order's lines.</param>
    private void AddOrder(OrderRows order, int? strayRow)
    {
        var export = order.FaultyRow is null ? _columns as ShopExport : null;
        if (export?.IsCancelled(order) == true)
        {
            Cancellations.Add(CancellationOf(order, export));
        }
        else if (export?.WhyNotOpen(order) is { } reason)
        {
            Skip(order.FirstRow, order, reason);
        }
        else if (Parse(order, export) is not { } parsed)
        {
            Skip(order.FaultyRow!.Number, order, order.FaultyRow.Problem!);
        }
        else if (strayRow is not null)
        {
            _read.Add(parsed with { Doubt = $"Row {strayRow} belongs to no order, and may be one of its lines." });
        }
        else
        {
            _read.Add(parsed);
        }
    }

    private void Skip(int row, OrderRows order, string reason) =>
        Skipped.Add(new(row, Errors.Clean(order.Reference), reason));

    /// <summary>Null if any of the order's rows has a problem.</summary>
    private ParsedOrder? Parse(OrderRows order, ShopExport? export)
    {
        if (order.FaultyRow is not null)
        {
            return null;
        }

        return export is null ? ParseOwnColumns(order) : ParseShopExport(order, export);
    }

    private ParsedOrder? ParseOwnColumns(OrderRows order)
    {
        var json = order.ToJson();
        json["total"] = order.OrderValue(_columns.Total);
        if (order.ToRequest(json) is not { } request)
        {
            return null;
        }

        return Price(order, request, asFormat1: request with { PricesIncludeTax = null, Total = null });
    }

    private ParsedOrder? ParseShopExport(OrderRows order, ShopExport export)
    {
        var json = order.ToJson();
        export.Complete(json, order);
        if (order.ToRequest(json) is not { } written)
        {
            return null;
        }

        // Format 1 had no pricesIncludeTax. It dropped a tax that the prices included.
        var untaxed = written with { TaxAmount = 0 };
        var asFormat1 = order.Amount(export.Total) == untaxed.Sum() ? untaxed : written;
        var doubt = export.Doubt(order);
        var (request, mismatch) = export.Reconcile(written, order, isInDoubt: doubt is not null);
        request = _readsLineFigures ? export.Itemise(request, order) : request;
        return order.FaultyRow is null ? Price(order, request, asFormat1) with { Doubt = doubt ?? mismatch } : null;
    }

    /// <param name="asFormat1">The same request as format 1 read it.</param>
    private ParsedOrder Price(OrderRows rows, OrderRequest request, OrderRequest asFormat1)
    {
        var order = request.Price();

        // The fingerprint covers only what the file says, so that a file which an older release imported still matches.
        var fingerprint = OrderFingerprint.Of(order) with
        {
            Older = OrderFingerprint.CoreOf(asFormat1.Price()),
            IsLenient = _sheet.Layout.IsExport,
        };
        var buyer = order.Content.Customer.Name;
        var recipient = order.Content.ShipTo.Name is "" ? null : order.Content.ShipTo.Name;
        var isOnePerson = buyer is not null && buyer == recipient;
        return new(rows.FirstRow, WithBuyerName(order, buyer ?? recipient), fingerprint)
        {
            FingerprintWithoutBuyerName = isOnePerson ? OrderFingerprint.Of(WithBuyerName(order, null)) : null,
        };
    }
}
