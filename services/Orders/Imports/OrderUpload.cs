namespace Orderflow.Orders;

/// <summary>
/// An uploaded order file. Releases up to format 2 ignored the discount and tax of each line, and read a column such
/// as "VAT %" as an amount. A file that they imported must count as the same content when it is sent again. So a file
/// with such columns is read twice: in today's way, and in their way.
/// </summary>
public sealed class OrderUpload
{
    // The prefix marks today's receipts. The fingerprints of older formats leave out the lines' figures.
    private const string ReceiptPrefix = "3:";

    private readonly Dictionary<string, ParsedOrder> _formerOrders;
    private readonly string?[] _formerFingerprints;

    public OrderUpload(Upload upload, Currency? currency = null)
    {
        OrderFile? former;
        try
        {
            File = new(upload, currency);
            former = File.MayDifferFromFormat2 ? TryFormat2(upload, currency) : File;
        }
        catch (RefusalException refused) when (refused.Refusal.Status == StatusCodes.Status400BadRequest)
        {
            former = TryFormat2(upload, currency) ?? throw new RefusalException(refused.Refusal);
            File = former;
            FigureRefusal = refused.Refusal;
        }

        Fingerprint = ReceiptPrefix + File.Fingerprint();
        _formerFingerprints = [former?.Fingerprint(), former?.OlderFingerprint()];
        _formerOrders = former?.Orders.Concat(former.Doubtful).ToDictionary(parsed => parsed.Reference) ?? [];
    }

    public OrderFile File { get; }

    /// <summary>
    /// Set if the file is wrong only in the columns that format 2 read differently. <see cref="File"/> is then read as
    /// format 2 did, and may place nothing. The upload is refused unless an older release has placed all of its orders.
    /// </summary>
    public Refusal? FigureRefusal { get; }

    /// <summary>What is stored with an <c>Idempotency-Key</c>.</summary>
    public string Fingerprint { get; }

    /// <summary>Returns the report of the first upload with this key, if the content is the same.</summary>
    public OrderReport Repeat(ImportReceipt first)
    {
        if (_formerFingerprints.Contains(first.Fingerprint))
        {
            return first.Repeat<OrderReport>(first.Fingerprint);
        }

        return FigureRefusal is null
            ? first.Repeat<OrderReport>(Fingerprint)
            : throw new RefusalException(FigureRefusal);
    }

    /// <summary>The order as an older release read it. Null unless that release placed it with this content.</summary>
    public ParsedOrder? PlacedByOlderRelease(string reference, IRows rows)
    {
        if (!_formerOrders.TryGetValue(reference, out var former)
            || rows.Find<OrderReference>(reference) is not { } stored)
        {
            return null;
        }

        // Only an older release stores lines without a paid amount. In a newer order, the lines' figures must match.
        var isOlder = rows.Find<Order>(stored.OrderId) is { Content.Lines: [{ PaidAmount: null }, ..] };
        return isOlder && former.Fingerprint.Matches(stored.Fingerprint) ? former : null;
    }

    private static OrderFile? TryFormat2(Upload upload, Currency? currency)
    {
        try
        {
            return OrderFile.AsFormat2(upload, currency);
        }
        catch (RefusalException)
        {
            return null;
        }
    }
}
