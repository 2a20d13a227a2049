using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;

namespace Orderflow.Cli.Replay;

/// <summary>The units of one order that a credit note brings back.</summary>
public sealed record PlannedReturn(Invoice Note, Order Sale, IReadOnlyList<LineUnits> Lines)
{
    /// <summary>What the units are worth at the note's prices.</summary>
    public decimal Value => Lines.Sum(units => units.Quantity * Sale.Lines[units.Line].UnitPrice);

    public int Units => Lines.Sum(units => units.Quantity);

    /// <summary>The returns on record that were made for this plan.</summary>
    public IEnumerable<Return> FindIn(Books books) =>
        books.Returns.Where(each => each.OrderId == Sale.Id && each.Reason == CreditNotes.ReasonFor(Note));
}

/// <summary>The result for one line of a credit note. <c>WhyNot</c> is null if all its units are returned.</summary>
public sealed record CreditLine(Invoice Note, Line Line, int Returned, string? WhyNot);

/// <summary>
/// Matches each line of a file's credit notes with a sale. That is an earlier invoice with the same customer, stock
/// code and price, and the latest one is tried first. Returns that these notes have already made are ignored, so the
/// same file gives the same plan again.
/// </summary>
public sealed class CreditNotes
{
    private readonly ILookup<string?, Order> _salesByCustomer;

    /// <summary>The units of each order line that are already in a return.</summary>
    private readonly Dictionary<(Guid Order, int Line), int> _claimed;

    private readonly List<PlannedReturn> _returns = [];
    private readonly List<CreditLine> _lines = [];

    public CreditNotes(IEnumerable<Invoice> file, IEnumerable<Order> orders, IEnumerable<Return> returns)
    {
        var notes = file.Where(invoice => invoice.IsCreditNote).OrderBy(SequenceNumberOf, Invoice.ByAge).ToList();
        var ownReasons = notes.Select(ReasonFor).ToHashSet<string?>();

        // Only replayed orders count. A shop's real order must not be refunded because a file names its customer.
        _salesByCustomer = orders
            .Where(order => order.HasShipped() && Invoice.IsReplayed(order))
            .OrderByDescending(order => order.Reference!, Invoice.ByAge)
            .ToLookup(order => order.Customer!.Id);
        _claimed = returns
            .Where(each => each.Status != "cancelled" && !ownReasons.Contains(each.Reason))
            .SelectMany(each => each.Lines, (each, units) => (Key: (each.OrderId, units.Line), units.Quantity))
            .AggregateBy(units => units.Key, 0, (sum, units) => sum + units.Quantity)
            .ToDictionary();
        notes.ForEach(Match);
    }

    /// <summary>There is one return for each pair of a note and an order.</summary>
    public IReadOnlyList<PlannedReturn> Returns => _returns;

    public IReadOnlyList<CreditLine> Lines => _lines;

    public static string ReasonFor(Invoice note) => $"Credit note {note.Number}";

    /// <summary>A note's number without its leading C.</summary>
    private static string SequenceNumberOf(Invoice note) => note.Number[1..];

    private void Match(Invoice note)
    {
        var earlierSales = _salesByCustomer[note.CustomerId]
            .Where(sale => note.CustomerId is not null)
            .Where(sale => Invoice.ByAge.Compare(sale.Reference!, SequenceNumberOf(note)) < 0)
            .ToList();

        List<Claim> claims = [];
        foreach (var credit in note.Lines)
        {
            var sameSku = earlierSales
                .SelectMany(sale => sale.Lines.Select((line, index) => new SoldLine(sale, index, line)))
                .Where(sold => sold.Line.Sku == credit.Sku)
                .ToList();
            var samePrice = sameSku.FindAll(sold => sold.Line.UnitPrice == credit.UnitPrice);
            var ofThisLine = ClaimUnits(samePrice, wanted: -credit.Quantity);
            claims.AddRange(ofThisLine);

            var returned = ofThisLine.Sum(claim => claim.Units.Quantity);
            var whyNot = credit switch
            {
                { Quantity: >= 0 } => "the quantity is not negative",
                _ when note.CustomerId is null => "the note names no customer",
                _ when earlierSales is [] => "the customer has no earlier invoice on record",
                _ when sameSku is [] => "the customer's earlier invoices lack the stock code",
                _ when samePrice is [] => "it was sold at another price",
                _ when returned < -credit.Quantity => "it is for more than was shipped and not yet returned",
                _ => null,
            };
            _lines.Add(new(note, credit, returned, whyNot));
        }

        foreach (var ofOneSale in claims.GroupBy(claim => claim.Sale.Id))
        {
            _returns.Add(new(note, ofOneSale.First().Sale, [.. ofOneSale.Select(claim => claim.Units)]));
        }
    }

    /// <summary>Claims up to <paramref name="wanted"/> units that have shipped and are in no return yet.</summary>
    private List<Claim> ClaimUnits(List<SoldLine> candidates, int wanted)
    {
        List<Claim> claims = [];
        foreach (var (sale, index, line) in candidates)
        {
            var alreadyClaimed = _claimed.GetValueOrDefault((sale.Id, index));
            var units = Math.Min(wanted, sale.ShippedOf(line) - alreadyClaimed);
            if (units > 0)
            {
                _claimed[(sale.Id, index)] = alreadyClaimed + units;
                claims.Add(new(sale, new(index, units)));
                wanted -= units;
            }
        }

        return claims;
    }

    private sealed record SoldLine(Order Sale, int Index, Line Line);

    private sealed record Claim(Order Sale, LineUnits Units);
}
