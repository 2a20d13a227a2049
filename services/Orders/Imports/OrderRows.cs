using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Orderflow.Orders;

/// <summary>The rows of one order. They become the JSON of POST /orders, and pass the same rules.</summary>
internal sealed class OrderRows(
    Sheet sheet, OrderColumns columns, string reference, SheetRow[] rows, Currency? defaultCurrency)
{
    private static readonly string[] Flags = ["notify", "pricesIncludeTax", "requiresShipping", "customer.smsOptIn"];

    private readonly Currency? _currency = CurrencyIn(rows, columns.OfOrder["currency"], defaultCurrency);

    public string Reference => reference;

    public IReadOnlyList<SheetRow> Rows => rows;

    public int FirstRow => rows[0].Number;

    public SheetRow? FaultyRow => Array.Find(rows, row => row.Problem is not null);

    /// <summary>The text of the column's first filled cell.</summary>
    public string Raw(Column column) => RowWith(column).Raw(column);

    public decimal? Amount(Column column) => AmountOf(OrderValue(column));

    /// <summary>The sum of a column that each line has.</summary>
    public decimal Sum(Column column) => rows.Sum(row => Number(row, column) ?? 0);

    /// <summary>The number in one row's cell. Null if it is blank or unreadable.</summary>
    public decimal? Number(SheetRow row, Column column) => AmountOf(row.Value(column, _currency));

    public void Remark(string message) => sheet.Remark(FirstRow, message);

    /// <summary>The value of a column about the whole order. Any rows may have it, but they must agree.</summary>
    public string? OrderValue(Column column, bool isFlag = false)
    {
        string? value = null;
        var sourceRow = 0;
        foreach (var row in rows)
        {
            var own = isFlag ? row.Flag(column)?.ToString() : row.Value(column, _currency);
            if (value is null)
            {
                value = own;
                sourceRow = row.Number;
            }
            else if (own is not null && !AreSame(column, own, value))
            {
                row.Fail(
                    column,
                    $"Differs from row {sourceRow}, which has the same reference. "
                    + "This column is about the whole order.");
            }
        }

        return value;
    }

    /// <summary>The body of POST /orders, with only what the columns say.</summary>
    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["customer"] = new JsonObject(),
            ["shipTo"] = new JsonObject(),
            ["currency"] = defaultCurrency?.Code,
        };
        foreach (var (path, column) in columns.OfOrder)
        {
            var isFlag = Flags.Contains(path);
            if (OrderValue(column, isFlag) is { } value)
            {
                var names = path.Split('.');
                var parent = names is [var parentName, _] ? json[parentName] ??= new JsonObject() : json;
                parent[names[^1]] = isFlag ? bool.Parse(value) : value;
            }
        }

        json["reference"] = reference;
        json["metadata"] ??= ReadMetadata();
        json["lines"] = new JsonArray([.. rows.Select(LineToJson)]);
        return json;
    }

    /// <summary>Null if any of the rows has a problem. An extra column that breaks a rule is left out.</summary>
    public OrderRequest? ToRequest(JsonObject json)
    {
        var errors = new FieldErrors();
        var body = JsonSerializer.SerializeToElement(WithoutEmptyAddress(json));
        var request = RequestReader.Read<OrderRequest>(body, errors);

        // The extra columns come first. Without a bad one, the other errors may go away.
        var hasRemovedExtra = false;
        foreach (var (path, problems) in errors.ByPath.OrderBy(error => CellOf(error.Key).Column?.IsExtra != true))
        {
            var (row, column) = CellOf(path);
            if (column is { IsExtra: true })
            {
                row.Fail(column, problems[0]);
                hasRemovedExtra |= Remove(json, path);
            }
            else if (!hasRemovedExtra)
            {
                row.Fail(column ?? columns.Reference, column is null ? $"{PartOf(path)}: {problems[0]}" : problems[0]);
            }
        }

        if (hasRemovedExtra)
        {
            return ToRequest(json);
        }

        return errors.Count == 0 && FaultyRow is null ? request : null;
    }

    private static Currency? CurrencyIn(SheetRow[] rows, Column column, Currency? defaultCurrency)
    {
        var filled = Array.Find(rows, row => row.Raw(column) is not "");
        return filled is null ? defaultCurrency : Currency.Find(filled.Raw(column));
    }

    private static bool AreSame(Column column, string one, string other) =>
        one == other || (column.Kind == CellKind.Amount && AmountOf(one) is { } amount && amount == AmountOf(other));

    private static decimal? AmountOf(string? text)
    {
        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount);
        return isNumber && Math.Abs(amount) < Currency.Limit ? amount : null;
    }

    /// <summary>Names a field that has no column in this kind of file.</summary>
    private static string PartOf(string path) => path.Split('.', '[') switch
    {
        ["customer", "name"] => "The buyer's name",
        ["customer", ..] => "The buyer",
        ["shipTo", "name"] => "The recipient's name",
        ["shipTo", ..] => "The address",
        ["lines", ..] => "The order's lines",
        _ => "The order",
    };

    /// <summary>An order that is not shipped may have a recipient's name and phone, but no street or city.</summary>
    private static JsonObject WithoutEmptyAddress(JsonObject json)
    {
        var shipTo = json["shipTo"]!.AsObject();
        if (shipTo["line1"] is not null || shipTo["city"] is not null)
        {
            return json;
        }

        var copy = json.DeepClone().AsObject();
        copy["customer"]!["name"] ??= shipTo["name"]?.DeepClone();
        copy.Remove("shipTo");
        return copy;
    }

    private static bool Remove(JsonObject json, string path) => path.Split('.', '[', ']') switch
    {
        ["lines", var index, "", var field] => json["lines"]![ParseIndex(index)]!.AsObject().Remove(field),
        ["metadata", ..] => json.Remove("metadata"),
        [var parent, var field] => json[parent]!.AsObject().Remove(field),
        _ => json.Remove(path),
    };

    private static int ParseIndex(string index) => int.Parse(index, CultureInfo.InvariantCulture);

    private JsonObject LineToJson(SheetRow row)
    {
        var line = new JsonObject();
        foreach (var (field, column) in columns.OfLine)
        {
            line[field] = Flags.Contains(field) ? (JsonNode?)row.Flag(column) : row.Value(column, _currency);
        }

        return line;
    }

    private JsonNode? ReadMetadata()
    {
        var column = OrderColumns.Metadata;
        var options = new JsonDocumentOptions { MaxDepth = 2, AllowDuplicateProperties = false };
        try
        {
            return OrderValue(column) is { } text ? JsonNode.Parse(text, documentOptions: options)?.DeepClone() : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return RowWith(column).Fail(column, """Must be a JSON object, such as {"gift":"yes"}.""");
        }
    }

    /// <summary>Finds the cell that a field came from. The path is one such as <c>lines[2].quantity</c>.</summary>
    private (SheetRow Row, Column? Column) CellOf(string path)
    {
        if (path.Split('[', ']', '.') is ["lines", var index, "", var field] && ParseIndex(index) < rows.Length)
        {
            return (rows[ParseIndex(index)], columns.OfLine[field]);
        }

        var column = path switch
        {
            "total" => columns.Total,
            "payment" => columns.OfOrder.GetValueOrDefault("payment.method"),
            "shipTo" => columns.OfOrder["shipTo.line1"],
            _ when columns.OfOrder.TryGetValue(path, out var own) => own,
            _ when path.StartsWith("metadata", StringComparison.Ordinal) => OrderColumns.Metadata,
            _ => null,
        };
        return (column is null ? rows[0] : RowWith(column), column);
    }

    private SheetRow RowWith(Column column) => Array.Find(rows, row => row.Raw(column) is not "") ?? rows[0];
}
