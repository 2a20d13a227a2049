using Microsoft.EntityFrameworkCore;

namespace Orderflow.Billing;

public sealed record ChargeView(
    string Id,
    Guid OrderId,
    decimal Amount,
    decimal RefundedAmount,
    string Currency,
    ChargeStatus Status,
    decimal CapturedAmount)
{
    public static ChargeView Of(SandboxCharge charge)
    {
        var currency = Chassis.Currency.Of(charge.Currency);
        return new(
            charge.Id,
            charge.OrderId,
            charge.Amount,
            currency.Pad(charge.RefundedAmount),
            charge.Currency,
            charge.Status,
            currency.Pad(charge.CapturedAmount));
    }
}

public static class SandboxEndpoints
{
    public static void MapSandbox(this IEndpointRouteBuilder app) => app.MapGet("/sandbox/charges", ListAsync)
        .WithTags("Payments")
        .WithSummary("List the sandbox provider's own ledger");

    private static Task<Page<ChargeView>> ListAsync(string? orderId, Paging paging, BillingDb db)
    {
        var order = Query.Value<Guid>("orderId", orderId);
        var after = paging.AfterText;
        var charges = after is null
            ? db.SandboxCharges
            : db.SandboxCharges.FromSql($"SELECT * FROM sandbox.charges WHERE id > {after}");
        return paging.TakeAsync(
            charges.WhereGiven(order, charge => charge.OrderId == order).OrderBy(charge => charge.Id),
            charge => Paging.TextCursor(charge.Id),
            ChargeView.Of);
    }
}
