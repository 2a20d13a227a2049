using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Orderflow.Orders;

namespace Orderflow.Peer;

/// <summary><c>POST /orders</c>.</summary>
internal static class Placing
{
    public static async Task<IResult> PlaceAsync(JsonBody<OrderRequest> body, Idempotency idempotency, Books books, TraceLinks traces)
    {
        var (request, now) = (body.Value.Price(), Clock.Now);
        var (id, traceId) = (Guid.CreateVersion7(now), Activity.Current?.TraceId.ToHexString());
        var placing = new Decision(request.PlaceOnce(idempotency, id, now, traceId), Cause.Command());

        Outcome[] outcomes;
        try
        {
            // Nearly every order is new, and the primary keys catch one that is not, so the first try reads nothing.
            outcomes = await books.CommitAsync([placing], assumeNew: true);
        }
        catch (DbUpdateException error) when (Database.IsConflict(error))
        {
            outcomes = await books.CommitAsync([placing]);
        }

        var order = ((Outcome<Order>)outcomes[0]).State;
        return order.OrderId == id || idempotency.Key is not null
            ? TypedResults.Created($"/orders/{order.OrderId}", OrderView.Of(order.AsPlaced(), traces))
            : TypedResults.Ok(OrderView.Of(order, traces));
    }
}
