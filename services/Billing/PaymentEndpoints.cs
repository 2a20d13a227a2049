namespace Orderflow.Billing;

public sealed record PaymentView(
    Guid OrderId, PaymentStatus Status, decimal Amount, decimal CapturedAmount, decimal RefundedAmount, string Currency, string? Reason)
{
    public static PaymentView Of(Payment payment)
    {
        var zero = Chassis.Currency.Of(payment.Currency).Round(0);
        var captured = payment.Status is PaymentStatus.Captured or PaymentStatus.Refunded ? payment.Amount : zero;
        return new(payment.OrderId, payment.Status, payment.Amount, captured, zero, payment.Currency, payment.Reason);
    }
}

public static class PaymentEndpoints
{
    public static void MapPayments(this IEndpointRouteBuilder app)
    {
        var payments = app.MapGroup("/payments").WithTags("Payments");
        payments.MapGet("/", ListAsync).WithSummary("List payments");
        payments.MapGet("/{orderId:guid}", GetAsync).WithSummary("Read an order's payment");
    }

    private static Task<Page<PaymentView>> ListAsync(string? status, Paging paging, BillingDb db)
    {
        var wanted = Query.Value<PaymentStatus>("status", status);
        return paging.ByOrderAsync(db.Payments.WhereGiven(wanted, payment => payment.Status == wanted), PaymentView.Of);
    }

    private static async Task<PaymentView> GetAsync(Guid orderId, BillingDb db) => PaymentView.Of(await db.Payments.OfOrderAsync(orderId, "payment"));
}
