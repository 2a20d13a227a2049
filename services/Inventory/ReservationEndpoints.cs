namespace Orderflow.Inventory;

public sealed record ReservationView(Guid OrderId, ReservationStatus Status, IReadOnlyList<Hold> Lines, IReadOnlyList<string> ShortSkus)
{
    public static ReservationView Of(Reservation reservation) =>
        new(reservation.OrderId, reservation.Status, reservation.Holds ?? [], reservation.ShortSkus);
}

public static class ReservationEndpoints
{
    public static void MapReservations(this IEndpointRouteBuilder app)
    {
        var reservations = app.MapGroup("/reservations").WithTags("Stock").Allow(Role.Warehouse);
        reservations.MapGet("/", (Paging paging, InventoryDb db) => paging.ByOrderAsync(db.Reservations, ReservationView.Of))
            .WithSummary("List reservations");
        reservations.MapGet("/{orderId:guid}", async (Guid orderId, InventoryDb db) =>
                ReservationView.Of(await db.Reservations.OfOrderAsync(orderId, "reservation")))
            .WithSummary("Read an order's reservation");
    }
}
