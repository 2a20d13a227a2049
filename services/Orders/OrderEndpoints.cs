using System.Diagnostics;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Orderflow.Orders;

public static class OrderEndpoints
{
    public static void MapOrders(this IEndpointRouteBuilder app)
    {
        var orders = app.MapGroup("/orders").WithTags("Orders").Allow(Role.Shop);
        orders.MapPost("/", PlaceAsync).WithSummary("Place an order");
        orders.MapGet("/", ListAsync).WithSummary("List orders, oldest first, or newest first with sort=newest");
        orders.MapGet("/{id:guid}", GetAsync).WithSummary("Read an order");
        orders.MapPost("/{id:guid}/cancel", CancelAsync).WithSummary("Cancel an order that has not shipped");
    }

    private static async Task<Results<Created<OrderView>, Ok<OrderView>>> PlaceAsync(
        JsonBody<OrderRequest> body, Idempotency idempotency, Writer writer, TraceLinks traces, HttpResponse response)
    {
        var (request, now) = (body.Value.Price(), Clock.Now);
        var (id, traceId) = (Guid.CreateVersion7(now), Activity.Current?.TraceId.ToHexString());
        var fingerprint = (idempotency.Key ?? request.Reference) is null ? "" : Idempotency.Fingerprint(request);

        var order = await writer.CommandAsync(rows => idempotency.Once(rows, fingerprint, () => request.Place(rows, id, fingerprint, now, traceId)));

        Activity.Current?.SetTag("order.id", order.OrderId);
        var location = response.Headers.Location = $"/orders/{order.OrderId}";
        return order.OrderId == id || idempotency.Key is not null
            ? TypedResults.Created(location, OrderView.Of(order.AsPlaced(), traces))
            : TypedResults.Ok(OrderView.Of(order, traces));
    }

    private static Task<Page<OrderView>> ListAsync(
        string? status, string? reference, string? email, string? sort, Paging paging, OrdersDb db, TraceLinks traces)
    {
        var wanted = Query.Value<OrderStatus>("status", status);
        (reference, email) = (Query.Text("reference", reference), Query.Text("email", email)?.ToLowerInvariant());
        var orders = db.Orders
            .WhereGiven(wanted, order => order.Status == wanted)
            .WhereGiven(reference, order => order.Reference == reference)
            .WhereGiven(email, order => order.Email == email);

        var after = paging.AfterId;
        return Query.Value<Sort>("sort", sort) == Sort.Newest
            ? paging.TakeAsync(
                orders.WhereGiven(after, order => order.OrderId < after).OrderByDescending(order => order.OrderId),
                order => order.OrderId.ToString(),
                order => OrderView.Of(order, traces))
            : paging.ByOrderAsync(orders, order => OrderView.Of(order, traces));
    }

    private static async Task<OrderView> GetAsync(Guid id, OrdersDb db, TraceLinks traces) =>
        OrderView.Of(await db.Orders.OfOrderAsync(id, "order"), traces);

    private static async Task<Accepted<OrderView>> CancelAsync(Guid id, Writer writer, TraceLinks traces)
    {
        var order = await writer.CommandAsync(rows => rows.Find<Order>(id) is { } found ? Order.RequestCancellation(found) : Query.Missing("order", id));
        return TypedResults.Accepted($"/orders/{id}", OrderView.Of(order, traces));
    }

    private enum Sort { Oldest, Newest }
}
