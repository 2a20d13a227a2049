using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;

namespace Orderflow.Cli.Replay;

/// <summary>The units of one order that a credit note brings back. <c>Value</c> is at the note's prices.</summary>
public sealed record PlannedReturn(Invoice Note, Order Sale, IReadOnlyList<LineUnits> Lines)
{
    public decimal Value => Lines.Sum(units => units.Quantity * Sale.Lines[units.Line].UnitPrice);

    public int Units => Lines.Sum(units => units.Quantity);

    public IEnumerable<Return> In(Books books) => books.Returns.Where(parcel => parcel.OrderId == Sale.Id && parcel.Reason == CreditNotes.ReasonFor(Note));
}

/// <summary>What became of one line of a credit note. <c>WhyNot</c> is null if all of its units are returned.</summary>
public sealed record CreditLine(Invoice Note, Line Line, int Returned, string? WhyNot);

/// <summary>
/// Finds the sale behind each line of a file's credit notes: an earlier invoice with the same customer, stock code and price, the latest first.
/// The notes' own returns do not count against them, so the same file gives the same plan again.
/// </summary>
public sealed class CreditNotes
{
    private readonly ILookup<string?, Order> _sales;
    private readonly Dictionary<(Guid Order, int Line), int> _claimed;
    private readonly List<PlannedReturn> _returns = [];
    private readonly List<CreditLine> _lines = [];

    public CreditNotes(IEnumerable<Invoice> file, IEnumerable<Order> orders, IEnumerable<Return> returns)
    {
        var notes = file.Where(invoice => invoice.IsCreditNote).OrderBy(note => note.Number[1..], Invoice.ByAge).ToList();
        var own = notes.Select(ReasonFor).ToHashSet<string?>();

        // A shop's real order is never refunded because a file happens to name its customer.
        _sales = orders.Where(order => order.HasShipped() && Invoice.IsReplayed(order)).OrderByDescending(order => order.Reference!, Invoice.ByAge).ToLookup(order => order.Customer!.Id);
        _claimed = returns.Where(parcel => parcel.Status != "cancelled" && !own.Contains(parcel.Reason))
            .SelectMany(parcel => parcel.Lines.Select(units => (Key: (parcel.OrderId, units.Line), units.Quantity)))
            .AggregateBy(units => units.Key, 0, (sum, units) => sum + units.Quantity).ToDictionary();
        notes.ForEach(Match);
    }

    /// <summary>One for each note and order.</summary>
    public IReadOnlyList<PlannedReturn> Returns => _returns;

    public IReadOnlyList<CreditLine> Lines => _lines;

    public static string ReasonFor(Invoice note) => $"Credit note {note.Number}";

    private void Match(Invoice note)
    {
        var earlier = _sales[note.CustomerId].Where(sale => note.CustomerId is not null && Invoice.ByAge.Compare(sale.Reference!, note.Number[1..]) < 0).ToList();
        List<(Order Sale, LineUnits Units)> taken = [];
        foreach (var credit in note.Lines)
        {
            var sold = earlier.SelectMany(sale => sale.Lines.Select((line, index) => (Sale: sale, Index: index, Line: line))).Where(sale => sale.Line.Sku == credit.Sku).ToList();
            var atThisPrice = sold.FindAll(sale => sale.Line.UnitPrice == credit.UnitPrice);
            var returned = 0;
            foreach (var (sale, index, line) in atThisPrice)
            {
                var claimed = _claimed.GetValueOrDefault((sale.Id, index));
                if (Math.Min(-credit.Quantity - returned, sale.ShippedOf(line) - claimed) is > 0 and var units)
                {
                    (_claimed[(sale.Id, index)], returned) = (claimed + units, returned + units);
                    taken.Add((sale, new(index, units)));
                }
            }

            _lines.Add(new(note, credit, returned,
                credit.Quantity >= 0 ? "the quantity is not negative"
                : note.CustomerId is null ? "the note names no customer"
                : earlier is [] ? "the customer has no earlier invoice on record"
                : sold is [] ? "the customer's earlier invoices lack the stock code"
                : atThisPrice is [] ? "it was sold at another price"
                : returned < -credit.Quantity ? "it is for more than was shipped and not yet returned"
                : null));
        }

        _returns.AddRange(taken.GroupBy(part => part.Sale.Id, (_, parts) => new PlannedReturn(note, parts.First().Sale, [.. parts.Select(part => part.Units)])));
    }
}
