namespace Orderflow.Contracts;

/// <summary>The buyer. <c>Id</c> is the shop's own.</summary>
public sealed record Customer(string? Id, string? Name, string Email);

/// <summary><c>Country</c> is a two-letter ISO 3166 code.</summary>
public sealed record Address(
    string Name, string Line1, string? Line2, string City, string? Region, string? PostalCode, string Country);

/// <summary><c>Amount</c> is quantity times price, rounded to the currency's minor unit.</summary>
public sealed record OrderLine(string Sku, string? Description, int Quantity, decimal UnitPrice, decimal Amount);

/// <summary>Strings rather than an enum, so that a new reason breaks no consumer.</summary>
public static class CancellationReasons
{
    public const string OutOfStock = "out_of_stock";
    public const string UnknownSku = "unknown_sku";
    public const string PaymentDeclined = "payment_declined";
    public const string Requested = "requested";
    public const string TimedOut = "timed_out";
}
