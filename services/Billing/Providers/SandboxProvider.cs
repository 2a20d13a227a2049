namespace Orderflow.Billing;

public enum ChargeStatus { Authorized, Captured, Voided, Refunded }

/// <summary>What a charge's token asks the sandbox to refuse later.</summary>
public enum SandboxFault { None, FirstCapture, Refunds }

/// <summary>A line in the sandbox's ledger, filed under the idempotency key that asked for it.</summary>
public sealed record SandboxCharge(string Id, Guid OrderId, decimal Amount, string Currency, ChargeStatus Status, SandboxFault Fault) : Row
{
    /// <summary>What was captured, if not all that was held.</summary>
    public decimal? Received { get; init; }

    public decimal RefundedAmount { get; init; }

    public decimal CapturedAmount => Status is ChargeStatus.Captured or ChargeStatus.Refunded ? Received ?? Amount : 0;

    public override object Key => Id;
}

/// <summary>The idempotency key of a refund that the sandbox has made.</summary>
public sealed record SandboxRefund(string Id) : Row
{
    public override object Key => Id;
}

/// <summary>
/// A provider that moves no money. Its ledger is written in transactions apart from the order's books, and it
/// knows a repeat by its key alone, as a real one does. A double charge therefore shows as two lines.
/// </summary>
public sealed class SandboxProvider(Func<Func<IRows, Outcome>, CancellationToken, Task<Outcome>> commit, SandboxSettings settings) : IPaymentProvider
{
    public ProviderName Name => ProviderName.Sandbox;

    public async Task<Authorization> AuthorizeAsync(AuthorizePayment request, string key, CancellationToken cancellation)
    {
        SandboxFault? fault = request.Token switch
        {
            "pm_card_visa" or "sandbox_slow" or "sandbox_lost_reply" => SandboxFault.None,
            "sandbox_capture_fails" => SandboxFault.FirstCapture,
            "sandbox_refund_fails" => SandboxFault.Refunds,
            _ => null,
        };
        if (fault is null)
        {
            return new Authorization.Declined(request.Token == "pm_card_visa_chargeDeclined" ? "card_declined" : "unknown_payment_method");
        }

        if (request.Token == "sandbox_slow")
        {
            await Task.Delay(TimeSpan.FromSeconds(3), cancellation);
        }

        var charge = new SandboxCharge(key, request.OrderId, request.Amount, request.Currency, ChargeStatus.Authorized, fault.Value);
        var written = await WriteAsync(rows => rows.Find<SandboxCharge>(key) is null ? new Outcome<SandboxCharge>(charge) : Outcome.Nothing, cancellation);
        return request.Token == "sandbox_lost_reply" && written.Rows.Count > 0
            ? throw new IOException("The sandbox authorised the payment and lost its reply, as the token asks.")
            : new Authorization.Held(key);
    }

    public async Task<ProviderAnswer> CaptureAsync(CapturePayment request, string key, CancellationToken cancellation) =>
        await SettleAsync(request.Charge, held => (held.Fault, request.Attempt) is (SandboxFault.FirstCapture, 1) ? held : held with { Status = ChargeStatus.Captured, Received = request.Part }, cancellation) switch
        {
            { Status: ChargeStatus.Captured or ChargeStatus.Refunded } taken => ProviderAnswer.Done with { Received = taken.Received },
            { Status: ChargeStatus.Authorized } => ProviderAnswer.Refused("capture_declined"),
            _ => ProviderAnswer.Refused("authorization_gone"),
        };

    public async Task<bool> VoidAsync(VoidPayment request, string key, CancellationToken cancellation) =>
        await SettleAsync(request.Charge, held => held with { Status = ChargeStatus.Voided }, cancellation) is { Status: ChargeStatus.Voided } or null;

    public async Task<ProviderAnswer> RefundAsync(RefundPayment request, string key, CancellationToken cancellation)
    {
        var written = await WriteAsync(
            rows => (rows.Find<SandboxRefund>(key), rows.Find<SandboxCharge>(request.Charge.Id)) switch
            {
                ({ } made, _) => Outcome.Unchanged(made),
                (_, { Status: ChargeStatus.Captured, Fault: not SandboxFault.Refunds } charge) when charge.RefundedAmount + request.Amount is var total && total <= charge.CapturedAmount =>
                    new Outcome<SandboxRefund>(new SandboxRefund(key))
                        .Storing(charge with { RefundedAmount = total, Status = total == charge.CapturedAmount ? ChargeStatus.Refunded : charge.Status }),
                _ => Outcome.Nothing,
            },
            cancellation);
        return written.Rows.Count > 0 ? ProviderAnswer.Done : ProviderAnswer.Refused("refund_declined");
    }

    public async Task<ChargeState> ReadAsync(Charge charge, CancellationToken cancellation)
    {
        var now = Clock.Now;
        var read = await WriteAsync(rows => rows.Find<SandboxCharge>(charge.Id) is { } found ? Outcome.Unchanged(found) : Outcome.Nothing, cancellation);
        var line = (read as Outcome<SandboxCharge>)?.State ?? throw new IOException("The sandbox has no such charge.");
        var stage = line.Status switch { ChargeStatus.Authorized => ChargeStage.Held, ChargeStatus.Voided => ChargeStage.Cancelled, _ => ChargeStage.Taken };
        return new(stage, line.Amount, line.Currency, now) { Received = line.CapturedAmount, Reason = stage == ChargeStage.Cancelled ? "authorization_gone" : null };
    }

    /// <summary>A real provider's ledger is not restored with Billing's database. This one is, and so has to catch up too.</summary>
    public static Row[] Recall(Payment payment, IRows rows)
    {
        var line = rows.Find<SandboxCharge>(payment.ChargeId!) ?? new(payment.ChargeId!, payment.OrderId, payment.Amount, payment.Currency, ChargeStatus.Authorized, SandboxFault.None);
        var status = payment.Status switch
        {
            PaymentStatus.Captured when payment.Received == 0 => ChargeStatus.Voided,
            PaymentStatus.Captured => ChargeStatus.Captured,
            PaymentStatus.Refunded => ChargeStatus.Refunded,
            PaymentStatus.Voided => ChargeStatus.Voided,
            _ => line.Status,
        };
        return [line with { Status = status, Received = line.Received ?? payment.Received, RefundedAmount = Math.Max(line.RefundedAmount, payment.RefundedAmount) }];
    }

    private async Task<SandboxCharge?> SettleAsync(Charge charge, Func<SandboxCharge, SandboxCharge> settle, CancellationToken cancellation)
    {
        var written = await WriteAsync(
            rows => rows.Find<SandboxCharge>(charge.Id) switch
            {
                { Status: ChargeStatus.Authorized } held => new Outcome<SandboxCharge>(settle(held)),
                { } settled => Outcome.Unchanged(settled),
                null => Outcome.Nothing,
            },
            cancellation);
        return (written as Outcome<SandboxCharge>)?.State;
    }

    private async Task<Outcome> WriteAsync(Func<IRows, Outcome> entry, CancellationToken cancellation)
    {
        var written = await commit(entry, cancellation);
        return Random.Shared.NextDouble() < settings.LostReplies ? throw new IOException("The sandbox lost its reply, as its settings ask.") : written;
    }
}
