using Orderflow.Cli.Api;

namespace Orderflow.Cli.Replay;

/// <summary>The rows of an Online Retail file that share an invoice number. Prices are in pounds.</summary>
public sealed record Invoice(string Number, string? CustomerId, string Country, IReadOnlyList<Line> Lines)
{
    public decimal Total => Lines.Sum(line => Math.Round(line.Quantity * line.UnitPrice, 2, MidpointRounding.AwayFromZero));

    public string? WhyNotAnOrder =>
        Number.StartsWith("C", StringComparison.OrdinalIgnoreCase) ? "a return"
        : Lines.Any(line => line.Quantity <= 0) ? "a bookkeeping entry (a quantity is not positive)"
        : Lines.Any(line => line.UnitPrice < 0) ? "a bookkeeping entry (a price is negative)"
        : null;

    /// <summary>The file has no emails, streets or cards, so those are placeholders.</summary>
    public NewOrder ToOrder()
    {
        var example = NewOrder.Example(Lines);
        var mailbox = string.Concat((CustomerId ?? "guest").Where(char.IsAsciiLetterOrDigit));
        return example with
        {
            Reference = Number,
            Customer = example.Customer! with { Id = CustomerId, Email = $"customer-{mailbox}@example.com" },
            // The data set also has a few values that name no one country.
            ShipTo = example.ShipTo! with { Country = Country is "" or "Unspecified" or "European Community" or "Channel Islands" ? "GB" : Country },
            Payment = Total == 0 ? null : example.Payment,
        };
    }
}
