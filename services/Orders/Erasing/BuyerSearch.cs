using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

/// <summary>An order that a query has found, and which parts of the query it matches.</summary>
internal sealed record FoundOrder(Guid Id, string Storefront, Customer Customer, string[] Emails, bool IsOpen)
{
    public bool IsErased { get; init; }

    public bool IsNamed { get; init; }

    public bool HasEmail { get; init; }

    public bool HasCustomerId { get; init; }
}

/// <summary>One person's orders. <c>Storefront</c> is the shop that their customer id belongs to.</summary>
internal sealed record FoundBuyer(List<FoundOrder> Orders, string? Storefront)
{
    /// <summary>Set if the customer id may mean a buyer in any of these shops. Nobody is found then.</summary>
    public string[]? AmbiguousStorefronts { get; init; }

    public Guid[] OrderIds => [.. Orders.Select(order => order.Id)];

    public Guid[] OpenOrderIds => [.. Orders.Where(order => order.IsOpen).Select(order => order.Id)];

    public Guid[] UnerasedOrderIds => [.. Orders.Where(order => !order.IsErased).Select(order => order.Id)];
}

/// <summary>
/// Finds a buyer's orders. A search, an export and an erasure all use it, so they mean the same person.
/// </summary>
internal static class BuyerSearch
{
    /// <param name="asOf">The time of an erasure's request, or null for now.</param>
    public static async Task<FoundBuyer> FindBuyerAsync(
        this OrdersDb db, BuyerQuery query, DateTimeOffset? asOf, CancellationToken cancellation)
    {
        var orders = await db.FindOrdersAsync(query, asOf, cancellation);

        // An order with both the address and the customer id shows which shop is meant.
        var shopsWithBoth = ShopsOf(orders.Where(order => order.HasCustomerId && order.HasEmail));
        var shops = shopsWithBoth.Length == 1 ? shopsWithBoth : ShopsOf(orders.Where(order => order.HasCustomerId));
        if (shops.Length > 1)
        {
            return new([], Storefront: null) { AmbiguousStorefronts = shops };
        }

        var shop = query.Storefront ?? shops.SingleOrDefault();
        var own = orders.FindAll(order => order.IsNamed || order.HasEmail || IsSameShop(order.Storefront, shop));
        return new(own, shop);
    }

    /// <summary>Oldest first. A query that names no storefront finds its customer id in every shop.</summary>
    public static async Task<List<FoundOrder>> FindOrdersAsync(
        this OrdersDb db, BuyerQuery query, DateTimeOffset? asOf, CancellationToken cancellation)
    {
        var email = query.Email?.ToLowerInvariant();
        var customerId = query.CustomerId;
        var ids = query.OrderIds ?? [];
        var corrected = asOf is null ? [] : await CorrectedSinceAsync(db, asOf.Value, cancellation);
        var candidates = db.Orders
            .Where(order => (email != null && order.Email == email)
                || (customerId != null && order.CustomerId == customerId)
                || ids.Contains(order.OrderId)
                || corrected.Contains(order.OrderId))
            .OrderBy(order => order.OrderId);

        var named = ids.ToHashSet();
        return await candidates.AsAsyncEnumerable()
            .Select(Match)
            .Where(found => found.IsNamed || found.HasEmail || found.HasCustomerId)
            .ToListAsync(cancellation);

        FoundOrder Match(Order order)
        {
            List<Customer> customers = asOf is { } time ? order.CustomersSince(time) : [order.Details.Customer];
            var isInShop = query.Storefront is null || IsSameShop(order.Storefront(), query.Storefront);
            return new(order.OrderId, order.Storefront(), order.Details.Customer, order.AllEmails(), order.IsOpen())
            {
                IsErased = order.ErasedAt is not null,
                IsNamed = named.Contains(order.OrderId),
                HasEmail = customers.Select(customer => customer.Email.ToLowerInvariant()).Contains(email),
                HasCustomerId = customerId is not null && isInShop
                    && customers.Exists(customer => customer.Id == customerId),
            };
        }
    }

    /// <summary>
    /// Every email address that the buyer has had, split by whether somebody else's order uses it now. A former address
    /// that another order uses is in neither list, because it was probably typed by mistake.
    /// </summary>
    /// <param name="erasure">Has the addresses of the orders that it has already erased. Null for an export.</param>
    public static async Task<BuyerEmails> FindEmailsAsync(
        this OrdersDb db, BuyerQuery query, FoundBuyer buyer, Erasure? erasure, CancellationToken cancellation)
    {
        // A query that names only orders does not cover what else is stored under their email addresses.
        if (query is { Email: null, CustomerId: null } || buyer.AmbiguousStorefronts is not null)
        {
            return new([], []);
        }

        string[] named = query.Email is null ? [] : [query.Email.ToLowerInvariant()];
        var all = named
            .Union(erasure?.ErasedEmails ?? [])
            .Union(buyer.Orders.SelectMany(order => order.Emails))
            .ToArray();
        var own = buyer.OrderIds;
        var inUse = await db.Orders
            .Where(order => all.Contains(order.Email) && !own.Contains(order.OrderId))
            .Select(order => order.Email)
            .Distinct()
            .ToListAsync(cancellation);

        var current = named
            .Union(erasure?.ErasedCurrentEmails ?? [])
            .Union(buyer.Orders.Select(order => order.Customer.Email.ToLowerInvariant()));
        return new(Unused: [.. all.Except(inUse)], InUse: [.. current.Intersect(inUse)]);
    }

    private static Task<Guid[]> CorrectedSinceAsync(
        OrdersDb db, DateTimeOffset time, CancellationToken cancellation) => db.Orders
        .FromSql($"""
            SELECT * FROM orders
            WHERE changes::text <> '[]' AND (changes -> -1 ->> 'askedAt')::timestamptz > {time}
            """)
        .Select(order => order.OrderId)
        .ToArrayAsync(cancellation);

    private static string[] ShopsOf(IEnumerable<FoundOrder> orders) =>
    [
        .. orders.Select(order => order.Storefront)
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .Order(StringComparer.Ordinal),
    ];

    private static bool IsSameShop(string one, string? other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);
}

/// <summary>A buyer's addresses, in lower case. Other orders still use those that are <c>InUse</c>.</summary>
internal sealed record BuyerEmails(string[] Unused, string[] InUse);
