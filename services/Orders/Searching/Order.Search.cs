namespace Orderflow.Orders;

/// <summary>The columns that searches read. They repeat values from the order's JSON columns.</summary>
public sealed partial record Order
{
    /// <summary>The buyer's email address, in lower case.</summary>
    public required string Email { get; init; }

    public string? CustomerId { get; init; }

    /// <summary>The order's reference, names, email address and SKUs, each on its own line.</summary>
    public string Terms { get; init; } = "";

    /// <summary>Call this whenever the order's details have changed.</summary>
    public Order WithSearchColumns()
    {
        var (customer, shipTo, _) = Details;
        var skus = Content.Lines.Select(line => line.Sku);
        string?[] terms = [Reference, customer.Name, customer.Email, shipTo.Name, shipTo.Company, .. skus];
        return this with
        {
            Email = customer.Email.ToLowerInvariant(),
            CustomerId = customer.Id,
            Terms = string.Join('\n', terms.Where(term => !string.IsNullOrEmpty(term)).Distinct()),
        };
    }
}
