using System.Text.Json.Nodes;

namespace Orderflow.Orders;

/// <summary>
/// Orders finds the buyer. The gateway then fills <c>Services</c> with what each one holds. <c>Storefront</c> is the
/// shop that the customer id belongs to.
/// </summary>
public sealed record DataExport(
    DateTimeOffset ExportedAt, Buyer Buyer, string? Storefront, IReadOnlyDictionary<string, JsonObject> Services);

/// <summary>
/// One person. <c>Storefront</c> is the shop of their customer id, or null if they were not found by one.
/// </summary>
public sealed record BuyerView(string? Storefront, string[] Names, string[] Emails, int Orders, int OpenOrders);

public sealed record BuyerList(IReadOnlyList<BuyerView> Items);

public static class ExportEndpoints
{
    private static readonly TimeSpan CommitTimeout = TimeSpan.FromSeconds(30);

    public static void MapDataExports(this IEndpointRouteBuilder app)
    {
        // The search is a POST, so that no email address appears in a URL.
        app.MapPost("/buyers/search", SearchAsync).WithTags("Personal data").Untraced()
            .WithSummary("See who an export or an erasure would find");
        app.MapPost("/data-exports", ExportAsync).WithTags("Personal data").Recorded()
            .WithSummary("Export all that is held about a buyer");
    }

    private static async Task<BuyerList> SearchAsync(
        JsonBody<BuyerQuery> body, OrdersDb db, CancellationToken cancellation)
    {
        var buyer = await db.FindBuyerAsync(body.Value, asOf: null, cancellation);
        if (buyer.AmbiguousStorefronts is null)
        {
            return new(buyer.Orders is [] ? [] : [Describe(buyer)]);
        }

        List<BuyerView> buyers = [];
        foreach (var shop in buyer.AmbiguousStorefronts)
        {
            var inShop = await db.FindBuyerAsync(body.Value with { Storefront = shop }, asOf: null, cancellation);
            buyers.Add(Describe(inShop));
        }

        return new(buyers);
    }

    private static BuyerView Describe(FoundBuyer buyer)
    {
        var customers = buyer.Orders.ConvertAll(order => order.Customer);
        return new(
            buyer.Storefront,
            Names: [.. customers.Select(customer => customer.Name).OfType<string>().Distinct()],
            Emails: [.. customers.Select(customer => customer.Email.ToLowerInvariant()).Except([""])],
            Orders: buyer.Orders.Count,
            OpenOrders: buyer.Orders.Count(order => order.IsOpen));
    }

    private static async Task<DataExport> ExportAsync(
        JsonBody<BuyerQuery> body, OrdersDb db, Writer writer, TimeProvider time, CancellationToken cancellation)
    {
        var query = body.Value;
        var found = await db.FindBuyerAsync(query, asOf: null, cancellation);
        if (found.AmbiguousStorefronts is { } shops)
        {
            var names = string.Join(", ", shops);
            throw new RefusalException(Refusal.Conflict(
                $"Buyers in several shops have this customer id. Say which storefront is meant: {names}."));
        }

        var staff = StaffAction.Current!;
        var actions = found.OrderIds.Select(id => new Part(new() { Events = [staff.About(id)] }, TraceParent: null));
        var recorded = new Outcome { Parts = [.. actions] };
        await writer.CommandAsync(_ => recorded, CommitTimeout);

        var emails = await db.FindEmailsAsync(query, found, erasure: null, cancellation);
        var buyer = new Buyer(
            [.. emails.Unused, .. emails.InUse], query.CustomerId is { } id ? [id] : [], found.OrderIds);
        return new(time.GetUtcNow(), buyer, found.Storefront, new Dictionary<string, JsonObject>());
    }
}
