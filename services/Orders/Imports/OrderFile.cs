using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using static Orderflow.Orders.OrderColumns;

namespace Orderflow.Orders;

/// <summary>An order in a file, at its first row.</summary>
public sealed record FiledOrder(int Row, NewOrder Order, string Fingerprint);

public sealed record SkippedOrder(int Row, string Reference, string Reason);

/// <summary>An order file, read and checked. Each order's rows become the JSON of POST /orders, and pass the same rules.</summary>
public sealed class OrderFile
{
    public const int MaxRows = 20_000;
    public const int MaxOrders = 2_000;

    private readonly Sheet _sheet;
    private readonly OrderColumns _columns;

    public OrderFile(Upload upload)
    {
        _sheet = new(upload, MaxRows, Shopify.Layout, Own.Layout);
        _columns = _sheet.Layout == Own.Layout ? Own : Shopify;
        foreach (var group in _sheet.Rows().GroupBy(ReferenceOf).Where(group => group.Key is not null))
        {
            SheetRow[] rows = [.. group];
            if (IsShopify && ReasonToSkip(rows) is { } reason)
            {
                Skipped.Add(new(rows[0].Number, Errors.Clean(group.Key!), reason));
            }
            else if (Read(rows) is { } order)
            {
                Orders.Add(new(rows[0].Number, order, Idempotency.Fingerprint(order)));
            }

            if (Orders.Count > MaxOrders)
            {
                throw new RefusalException(new(StatusCodes.Status413PayloadTooLarge, $"The file has more than {MaxOrders:N0} orders to place. Split it."));
            }
        }

        _sheet.Errors.ThrowIfAny();
    }

    public SheetFormat Format => _sheet.Format;

    public List<FiledOrder> Orders { get; } = [];

    public List<SkippedOrder> Skipped { get; } = [];

    public List<Remark> Remarks { get; } = [];

    private bool IsShopify => _columns == Shopify;

    public string ReferenceCell(int row) => _sheet.Where(row, _columns.Reference);

    private string? ReferenceOf(SheetRow row) =>
        row.Key(_columns.Reference)?.Trim() ?? row.Fail(_columns.Reference, "Is required on every row: it says which order the line belongs to.");

    private static string? ReasonToSkip(SheetRow[] rows)
    {
        string Status(Column column) => Errors.Clean(rows.Select(row => row.Raw(column)).FirstOrDefault(cell => cell is not "") ?? "").ToLowerInvariant();

        return Status(CancelledAt) is not "" ? "It is cancelled."
            : Status(FinancialStatus) is not "paid" and var financial ? $"It is not paid: its financial status is \"{financial}\"."
            : Status(FulfillmentStatus) is not ("unfulfilled" or "") and var fulfillment ? $"Its fulfillment status is \"{fulfillment}\"."
            : rows.All(row => row.Raw(RequiresShipping).Equals("false", StringComparison.OrdinalIgnoreCase)) ? "None of its lines requires shipping."
            : null;
    }

    private NewOrder? Read(SheetRow[] rows)
    {
        var before = _sheet.Errors.Count;
        var json = new JsonObject { ["customer"] = new JsonObject(), ["shipTo"] = new JsonObject() };
        foreach (var (path, column) in _columns.OfOrder)
        {
            if (Agreed(rows, column) is { } value)
            {
                var parent = path.Split('.') is [var name, _] ? json[name] ??= new JsonObject() : json;
                parent[path.Split('.')[^1]] = value;
            }
        }

        json["lines"] = new JsonArray([.. rows.Select(row =>
            new JsonObject(_columns.OfLine.Select(field => KeyValuePair.Create(field.Key, (JsonNode?)row.Value(field.Value)))))]);
        if (IsShopify)
        {
            json["payment"] = new JsonObject { ["method"] = "external" };
        }

        var (errors, total) = (new FieldErrors(), Agreed(rows, Total));
        var request = RequestReader.Read<OrderRequest>(JsonSerializer.SerializeToElement(json), errors)!;
        foreach (var (path, problems) in errors.ByPath)
        {
            Report(rows, path, problems[0]);
        }

        return errors.Count > 0 || _sheet.Errors.Count > before ? null : total is null ? request.Price() : Reconcile(rows, request, total);
    }

    /// <summary>A field of the order may stand on any of its rows, or on all, but not in two versions.</summary>
    private static string? Agreed(SheetRow[] rows, Column column)
    {
        var (value, source) = ((string?)null, 0);
        foreach (var row in rows)
        {
            var own = row.Value(column);
            if (value is null)
            {
                (value, source) = (own, row.Number);
            }
            else if (own is not null && own != value && !(column.Kind == CellKind.Amount && AmountOf(own) is { } amount && amount == AmountOf(value)))
            {
                row.Fail(column, $"Differs from row {source}, which has the same reference. This column is about the whole order.");
            }
        }

        return value;
    }

    private NewOrder Reconcile(SheetRow[] rows, OrderRequest request, string total)
    {
        var (order, stated, row) = (request.Price(), AmountOf(total), RowWith(rows, Total));
        var sum = order.Content.Total;
        if (stated == sum)
        {
            return order;
        }

        if (!IsShopify)
        {
            // Here a card may be charged, so the amount must be beyond doubt.
            row.Fail(Total, $"Is not {sum}, which the lines, shipping, tax and discount add up to.");
        }
        else if (stated >= 0 && stated == sum - order.Content.TaxAmount)
        {
            Remarks.Add(new(row.Number, $"The prices of {order.Reference} include the tax of {order.Content.TaxAmount}, so it is not added."));
            return (request with { TaxAmount = 0 }).Price();
        }
        else
        {
            Remarks.Add(new(row.Number, $"The total of {order.Reference} does not match: the file says {stated}, but its amounts add up to {sum}, which the order gets."));
        }

        return order;
    }

    /// <summary>Leads a field's path, such as lines[2].quantity, back to its cell.</summary>
    private void Report(SheetRow[] rows, string path, string problem)
    {
        if (path.Split('[', ']', '.') is ["lines", var index, "", var field])
        {
            rows[int.Parse(index, CultureInfo.InvariantCulture)].Fail(_columns.OfLine[field], problem);
        }
        else if (_columns.OfOrder.GetValueOrDefault(path is "payment" ? "payment.method" : path) is { } column)
        {
            RowWith(rows, column).Fail(column, problem);
        }
        else
        {
            rows[0].Fail(_columns.Reference, $"The order's {path}: {problem}");
        }
    }

    private static SheetRow RowWith(SheetRow[] rows, Column column) => Array.Find(rows, row => row.Raw(column) is not "") ?? rows[0];

    private static decimal? AmountOf(string number) => decimal.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount) ? amount : null;
}
