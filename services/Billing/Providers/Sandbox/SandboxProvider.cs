namespace Orderflow.Billing;

/// <summary>
/// A provider that moves no money. It writes its ledger in transactions of its own. Like a real provider, it
/// recognises a repeated call only by the idempotency key, so a double charge shows as two charges.
/// </summary>
public sealed class SandboxProvider(
    Func<Func<IRows, Outcome>, CancellationToken, Task<Outcome>> commit,
    SandboxSettings settings,
    TimeProvider time) : IPaymentProvider
{
    private static readonly TimeSpan SlowAnswer = TimeSpan.FromSeconds(3);

    public ProviderName Name => ProviderName.Sandbox;

    public async Task<AuthorizationResult> AuthorizeAsync(
        AuthorizePayment request, string key, CancellationToken cancellation)
    {
        if (FaultOfAcceptedToken(request.Token) is not { } fault)
        {
            var isDeclinedCard = request.Token == "pm_card_visa_chargeDeclined";
            return new ChargeDeclined(isDeclinedCard ? "card_declined" : "unknown_payment_method");
        }

        if (request.Token == "sandbox_slow")
        {
            await Task.Delay(SlowAnswer, time, cancellation);
        }

        var charge = new SandboxCharge(
            key, request.OrderId, request.Amount, request.Currency, ChargeStatus.Authorized, fault);
        var written = await WriteAsync(
            rows => rows.Find<SandboxCharge>(key) is null ? new Outcome<SandboxCharge>(charge) : Outcome.Nothing,
            cancellation);

        var isFirstCall = written.Rows.Count > 0;
        if (isFirstCall && request.Token == "sandbox_lost_reply")
        {
            throw new IOException("The sandbox authorised the payment and lost its reply, as the token asks.");
        }

        return new HoldPlaced(new Charge(Name, key));
    }

    public async Task<ProviderAnswer> CaptureAsync(CapturePayment request, string key, CancellationToken cancellation)
    {
        SandboxCharge Capture(SandboxCharge held) => held.Fault == SandboxFault.FirstCapture && request.Attempt == 1
            ? held
            : held with { Status = ChargeStatus.Captured, Received = request.Part };

        var charge = await ChangeIfHeldAsync(request.Charge, Capture, cancellation);
        return charge?.Status switch
        {
            ChargeStatus.Captured or ChargeStatus.Refunded => ProviderAnswer.Done with { Received = charge.Received },
            ChargeStatus.Authorized => ProviderAnswer.Refused("capture_declined"),
            _ => ProviderAnswer.Refused("authorization_gone"),
        };
    }

    public async Task<bool> VoidAsync(VoidPayment request, string key, CancellationToken cancellation)
    {
        var charge = await ChangeIfHeldAsync(
            request.Charge, held => held with { Status = ChargeStatus.Voided }, cancellation);
        return charge is null or { Status: ChargeStatus.Voided };
    }

    public async Task<ProviderAnswer> RefundAsync(RefundPayment request, string key, CancellationToken cancellation)
    {
        var written = await WriteAsync(rows => DecideRefund(request, key, rows), cancellation);
        return written.Rows.Count > 0 ? ProviderAnswer.Done : ProviderAnswer.Refused("refund_declined");
    }

    public async Task<ChargeState> ReadAsync(Charge charge, CancellationToken cancellation)
    {
        var now = time.GetUtcNow();
        var found = await ChangeIfHeldAsync(charge, change: held => held, cancellation)
            ?? throw new IOException("The sandbox has no such charge.");
        var stage = found.Status switch
        {
            ChargeStatus.Authorized => ChargeStage.Held,
            ChargeStatus.Voided => ChargeStage.Cancelled,
            _ => ChargeStage.Taken,
        };
        return new(stage, found.Amount, found.Currency, now)
        {
            Received = found.CapturedAmount,
            Reason = stage == ChargeStage.Cancelled ? "authorization_gone" : null,
        };
    }

    /// <summary>Null for a token that the sandbox declines.</summary>
    private static SandboxFault? FaultOfAcceptedToken(string token) => token switch
    {
        "pm_card_visa" or "sandbox_slow" or "sandbox_lost_reply" => SandboxFault.None,
        "sandbox_capture_fails" => SandboxFault.FirstCapture,
        "sandbox_refund_fails" => SandboxFault.Refunds,
        _ => null,
    };

    /// <summary>An outcome with no rows means that the refund is refused.</summary>
    private static Outcome DecideRefund(RefundPayment request, string key, IRows rows)
    {
        var earlier = rows.Find<SandboxRefund>(key);
        var charge = rows.Find<SandboxCharge>(request.Charge.Id);
        if (earlier is not null)
        {
            return Outcome.Unchanged(earlier);
        }

        if (charge is not { Status: ChargeStatus.Captured, Fault: not SandboxFault.Refunds })
        {
            return Outcome.Nothing;
        }

        var refunded = charge.RefundedAmount + request.Amount;
        if (refunded > charge.CapturedAmount)
        {
            return Outcome.Nothing;
        }

        var status = refunded == charge.CapturedAmount ? ChargeStatus.Refunded : ChargeStatus.Captured;
        return new Outcome<SandboxRefund>(new SandboxRefund(key))
            .Storing(charge with { RefundedAmount = refunded, Status = status });
    }

    /// <summary>Returns the charge as it is afterwards, or null if the sandbox does not have it.</summary>
    private async Task<SandboxCharge?> ChangeIfHeldAsync(
        Charge charge, Func<SandboxCharge, SandboxCharge> change, CancellationToken cancellation)
    {
        var written = await WriteAsync(
            rows => rows.Find<SandboxCharge>(charge.Id) switch
            {
                { Status: ChargeStatus.Authorized } held => new Outcome<SandboxCharge>(change(held)),
                { } settled => Outcome.Unchanged(settled),
                null => Outcome.Nothing,
            },
            cancellation);
        return (written as Outcome<SandboxCharge>)?.State;
    }

    private async Task<Outcome> WriteAsync(Func<IRows, Outcome> decide, CancellationToken cancellation)
    {
        var written = await commit(decide, cancellation);
        if (Random.Shared.NextDouble() < settings.LostReplies)
        {
            throw new IOException("The sandbox lost its reply, as its settings ask.");
        }

        return written;
    }
}
