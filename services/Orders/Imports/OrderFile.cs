namespace Orderflow.Orders;

/// <summary>An order file, read and checked.</summary>
public sealed partial class OrderFile
{
    public const int MaxRows = 20_000;
    public const int MaxOrders = 2_000;

    // The first kind that fits is used. A WooCommerce export may have our own headings too, except that of the price.
    private static readonly OrderColumns[] Kinds = [new ShopifyExport(), OrderColumns.Own, new WooCommerceExport()];
    private static readonly OrderColumns[] KindsOfFormat2 =
        [.. Kinds.Select(kind => kind is ShopExport ? kind : OrderColumns.OwnOfFormat2)];

    private readonly Sheet _sheet;
    private readonly OrderColumns _columns;
    private readonly bool _readsLineFigures;
    private readonly List<ParsedOrder> _read = [];

    /// <param name="currency">The currency of the orders that name none.</param>
    public OrderFile(Upload upload, Currency? currency = null) : this(upload, currency, readsLineFigures: true)
    {
    }

    private OrderFile(Upload upload, Currency? currency, bool readsLineFigures)
    {
        var kinds = readsLineFigures ? Kinds : KindsOfFormat2;
        _readsLineFigures = readsLineFigures;
        _sheet = new(upload, MaxRows, Array.ConvertAll(kinds, kind => kind.Layout));
        _columns = kinds.First(kind => kind.Layout == _sheet.Layout);
        if (currency is null && !_sheet.Has(_columns.OfOrder["currency"]))
        {
            throw new RefusalException(Refusal.Invalid(
                "currency",
                $"The header in row {Format.HeaderRow} lacks: currency. Add the column, or fill in \"Currency\"."));
        }

        var rows = _sheet.AllRows().Select(row => (Row: row, Reference: ReferenceOf(row))).ToList();
        var strayRows = SkipRowsWithoutReference(rows);
        var groups = rows.Where(row => row.Reference is not null).GroupBy(row => row.Reference!, row => row.Row);
        foreach (var group in groups)
        {
            var order = new OrderRows(_sheet, _columns, group.Key, [.. group], currency);
            AddOrder(order, strayRows.TryGetValue(group.Key, out var strayRow) ? strayRow : null);
            if (_read.Count > MaxOrders)
            {
                var problem = $"The file has more than {MaxOrders:N0} orders to place. Split it.";
                throw new RefusalException(new(StatusCodes.Status413PayloadTooLarge, problem));
            }
        }

        _sheet.ThrowIfRefused();
    }

    public SheetFormat Format => _sheet.Format;

    public bool IsPartial => _sheet.IsPartial;

    public List<ParsedOrder> Orders => _read.FindAll(order => order.Doubt is null);

    public List<ParsedOrder> Doubtful => _read.FindAll(order => order.Doubt is not null);

    public List<ShopCancellation> Cancellations { get; } = [];

    public List<SkippedOrder> Skipped { get; } = [];

    public List<Remark> Remarks => [.. _sheet.Remarks];

    /// <summary>Whether it has a column that format 2 read in another way.</summary>
    public bool MayDifferFromFormat2 => _columns.ChangedSinceFormat2.Any(_sheet.Has);

    /// <summary>Reads a file as format 2 did, which gave no line a discount or tax of its own.</summary>
    public static OrderFile AsFormat2(Upload upload, Currency? currency) =>
        new(upload, currency, readsLineFigures: false);

    public string ReferenceCell(int row) => _sheet.Where(row, _columns.Reference);

    public string Fingerprint()
    {
        var orders = _read.Select(order => order.Fingerprint.Value);
        return Idempotency.Fingerprint(orders.Concat(Cancellations.Select(order => order.Reference)));
    }

    /// <summary>What format 1 stored for this file. Format 1 ignored a Shopify order with nothing to ship.</summary>
    public string OlderFingerprint() => Idempotency.Fingerprint(_read
        .Where(parsed => _columns is not ShopifyExport || parsed.Order.Content.Delivery != Deliveries.None)
        .Select(parsed => parsed.Fingerprint.Older));

    private string? ReferenceOf(SheetRow row)
    {
        var reference = row.Key(_columns.Reference)?.Trim();

        // A tool that reads the column as numbers turns the shop's 501 into 501.0. That order would be placed twice.
        if (_columns is ShopExport && reference is [.. var number, '.' or ',', '0'])
        {
            return number is not "" && number.All(char.IsAsciiDigit) ? number : reference;
        }

        return reference;
    }

    /// <summary>
    /// A skipped row that looks like a line may be missing from the order above it or below it. Returns the references
    /// of those orders, each with the number of that row.
    /// </summary>
    private Dictionary<string, int> SkipRowsWithoutReference(List<(SheetRow Row, string? Reference)> rows)
    {
        Dictionary<string, int> strayRows = [];
        string? referenceAbove = null;
        int? strayRow = null;
        foreach (var (row, reference) in rows)
        {
            if (reference is null)
            {
                row.Fail(_columns.Reference, "Is required on every row: it says which order the line belongs to.");
                Skipped.Add(new(row.Number, "", row.Problem!));
                strayRow = LooksLikeLine(row) ? row.Number : strayRow;
            }

            if (strayRow is not null && (reference ?? referenceAbove) is { } neighbour)
            {
                strayRows.TryAdd(neighbour, strayRow.Value);
            }

            if (reference is not null)
            {
                referenceAbove = reference;
                strayRow = null;
            }
        }

        return strayRows;
    }

    private bool LooksLikeLine(SheetRow row) =>
        row.HasSlipped
        || (!row.IsLabelledTotal(_columns.Reference) && Cells.IsNumber(row.Raw(_columns.OfLine["quantity"])));
}
