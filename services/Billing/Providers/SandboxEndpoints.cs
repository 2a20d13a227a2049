using Microsoft.EntityFrameworkCore;

namespace Orderflow.Billing;

public sealed record ChargeView(string Id, Guid OrderId, decimal Amount, decimal RefundedAmount, string Currency, ChargeStatus Status);

public static class SandboxEndpoints
{
    public static void MapSandbox(this IEndpointRouteBuilder app) =>
        app.MapGet("/sandbox/charges", ListAsync).WithTags("Payments").WithSummary("List the sandbox provider's own ledger");

    private static Task<Page<ChargeView>> ListAsync(string? orderId, Paging paging, BillingDb db)
    {
        var (order, after) = (Query.Value<Guid>("orderId", orderId), paging.AfterText);
        var charges = after is null ? db.SandboxCharges : db.SandboxCharges.FromSql($"SELECT * FROM sandbox.charges WHERE id > {after}");
        return paging.TakeAsync(
            charges.WhereGiven(order, charge => charge.OrderId == order).OrderBy(charge => charge.Id),
            charge => Paging.TextCursor(charge.Id),
            charge => new ChargeView(charge.Id, charge.OrderId, charge.Amount, Currency.Of(charge.Currency).Pad(charge.RefundedAmount), charge.Currency, charge.Status));
    }
}
