namespace Orderflow.Billing;

// Orderflow cannot return money that was collected elsewhere. Staff pay such a refund, and then confirm it here.
public sealed partial record Payment
{
    /// <summary>Whether the order costs something, and none of Orderflow's providers has the money.</summary>
    public bool IsPaidElsewhere() =>
        Amount > 0
        && Charge is null
        && State is PaymentState.Authorized or PaymentState.Captured or PaymentState.Refunded;

    public bool AwaitsStaff(Refund refund) => refund.Status == RefundStatus.Pending && IsPaidElsewhere();

    /// <summary>Staff have paid the buyer. Only now does the buyer get a mail about the refund.</summary>
    public Outcome<Payment> ConfirmRefund(Guid refundId, IRows rows) =>
        ResolveRefund(refundId, refund => refund.AsSucceeded(), rows);

    /// <summary>Staff will not pay the refund, for example because its amount was mistyped.</summary>
    public Outcome<Payment> WithdrawRefund(Guid refundId, IRows rows) =>
        ResolveRefund(refundId, refund => refund.AsWithdrawn(), rows);

    private Outcome<Payment> ResolveRefund(Guid refundId, Func<Refund, Refund> resolve, IRows rows)
    {
        if (FindRefund(refundId) is not { } refund)
        {
            return Refusal.NotFound("The payment has no refund with this id.");
        }

        if (Charge is not null)
        {
            return Refusal.Conflict("The payment provider pays this refund, so staff cannot confirm or withdraw it.");
        }

        var resolved = resolve(refund);
        return refund.Status switch
        {
            RefundStatus.Pending => PublishRefund(resolved).Then(payment => payment.ReportProblems(rows)),
            _ when refund.Status == resolved.Status => Outcome.Unchanged(this),
            RefundStatus.Succeeded => Refusal.Conflict("The refund is confirmed as paid already."),
            _ => Refusal.Conflict("The refund has been withdrawn. Make a new one."),
        };
    }
}
