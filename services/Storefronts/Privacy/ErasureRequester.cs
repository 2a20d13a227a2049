using System.Net;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Storefronts;

/// <summary>The intent to pass a shop's erasure request on to Orderflow's API.</summary>
/// <param name="Key">Identifies the shop's request.</param>
/// <param name="SaleIds">Null means all of the shop's sales.</param>
/// <param name="After">The sales up to this id were handled by earlier batches.</param>
public sealed record AskForErasure(Guid Key, Guid StorefrontId, string Email, Guid[]? SaleIds, Guid After = default)
    : Intent(Key);

/// <summary>
/// Requests an erasure through the public API. The request names orders, and not the shop's customer id, because
/// another shop may use that id for somebody else.
/// </summary>
public sealed class ErasureRequester(IDbContextFactory<StorefrontsDb> databases, OrderflowApi api)
    : IPerformer<AskForErasure>
{
    private const int BatchSize = 200;

    public async Task<Func<IRows, Outcome>> PerformAsync(AskForErasure intent, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var sales = await db.Sales
            .Where(sale => sale.StorefrontId == intent.StorefrontId && sale.Id > intent.After)
            .WhereGiven(intent.SaleIds, sale => intent.SaleIds!.Contains(sale.Id))
            .OrderBy(sale => sale.Id)
            .Take(BatchSize)
            .Select(sale => new { sale.Id, sale.OrderIds })
            .ToListAsync(cancellation);

        var email = intent.Email is "" ? null : intent.Email;
        var request = new BuyerRequest(email, OrderIds: [.. sales.SelectMany(sale => sale.OrderIds)]);
        if (request is not { Email: null, OrderIds: [] })
        {
            await SendAsync(intent, request, cancellation);
        }

        // The request cannot name a sale that never became an order, so those are erased here.
        var withoutOrders = sales.Where(sale => sale.OrderIds is []).Select(sale => sale.Id).ToList();
        var isLastBatch = sales.Count < BatchSize;
        return rows => new()
        {
            Parts = [.. Erase(withoutOrders, rows)],
            Intents = isLastBatch ? [] : [intent with { Email = "", After = sales[^1].Id }],
        };
    }

    private static IEnumerable<Part> Erase(List<Guid> saleIds, IRows rows) => saleIds
        .Select(id => rows.Find<Sale>(id))
        .OfType<Sale>()
        .Select(sale => new Part(Sale.EraseUnlessNeeded(sale, rows), TraceParent: null));

    private async Task SendAsync(AskForErasure intent, BuyerRequest request, CancellationToken cancellation)
    {
        var key = $"storefront {intent.Key} {Idempotency.Fingerprint(request.OrderIds)}";
        var response = await api.SendAsync(HttpMethod.Post, "erasures", request, cancellation, key);
        if (response.Status != HttpStatusCode.Accepted)
        {
            throw new IOException($"The erasure was refused: {response.Detail}");
        }
    }
}
