using Orderflow.Cli.Api;

namespace Orderflow.Cli.Replay;

/// <summary>The rows of an Online Retail file that share an invoice number. Prices are in pounds.</summary>
public sealed record Invoice(string Number, string? CustomerId, string Country, IReadOnlyList<Line> Lines)
{
    /// <summary>Invoices and credit notes are numbered from one rising sequence, and an order on record has no other date of its invoice.</summary>
    public static IComparer<string> ByAge { get; } = Comparer<string>.Create((one, other) => one.Length == other.Length ? string.CompareOrdinal(one, other) : one.Length - other.Length);

    public bool IsCreditNote => Number.StartsWith("C", StringComparison.OrdinalIgnoreCase);

    public decimal Total => Lines.Sum(line => Math.Round(line.Quantity * line.UnitPrice, 2, MidpointRounding.AwayFromZero));

    public string? WhyNotAnOrder =>
        IsCreditNote ? "a return"
        : Lines.Any(line => line.Quantity <= 0) ? "a bookkeeping entry (a quantity is not positive)"
        : Lines.Any(line => line.UnitPrice < 0) ? "a bookkeeping entry (a price is negative)"
        : null;

    public static bool IsReplayed(Order order) => order is { Reference: not null, Customer: { } buyer } && buyer.Email == MailboxOf(buyer.Id);

    /// <summary>The invoice behind an order that a replay has placed.</summary>
    public static Invoice Of(Order order) => new(order.Reference!, order.Customer!.Id, order.ShipTo!.Country, order.Lines);

    /// <summary>The file has no emails, streets or cards, so those are placeholders.</summary>
    public NewOrder ToOrder()
    {
        var example = NewOrder.Example(Lines);
        return example with
        {
            Reference = Number,
            Customer = example.Customer! with { Id = CustomerId, Email = MailboxOf(CustomerId) },
            // The data set also has a few values that name no one country.
            ShipTo = example.ShipTo! with { Country = Country is "" or "Unspecified" or "European Community" or "Channel Islands" ? "GB" : Country },
            Payment = Total == 0 ? null : example.Payment,
        };
    }

    private static string MailboxOf(string? customerId) => $"customer-{string.Concat((customerId ?? "guest").Where(char.IsAsciiLetterOrDigit))}@example.com";
}
