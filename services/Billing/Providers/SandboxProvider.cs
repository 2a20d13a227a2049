namespace Orderflow.Billing;

public enum ChargeStatus { Authorized, Captured, Voided, Refunded }

/// <summary>A line in the sandbox's ledger, filed under the idempotency key that asked for it.</summary>
public sealed record SandboxCharge(string Id, Guid OrderId, decimal Amount, string Currency, ChargeStatus Status) : Row
{
    public override object Key => Id;
}

/// <summary>
/// A provider that moves no money. Its ledger is written in transactions apart from the order's books, and it
/// knows a repeat by its key alone, as a real one does. A double charge therefore shows as two lines.
/// </summary>
public sealed class SandboxProvider(Writer ledger, SandboxSettings settings) : IPaymentProvider
{
    public async Task<ProviderAnswer> AuthorizeAsync(AuthorizePayment request, string key, CancellationToken cancellation)
    {
        if (request.Token is not ("pm_card_visa" or "sandbox_slow" or "sandbox_lost_reply"))
        {
            return ProviderAnswer.Refused(request.Token == "pm_card_visa_chargeDeclined" ? "card_declined" : "unknown_payment_method");
        }

        if (request.Token == "sandbox_slow")
        {
            await Task.Delay(TimeSpan.FromSeconds(3), cancellation);
        }

        var charge = new SandboxCharge(key, request.OrderId, request.Amount, request.Currency, ChargeStatus.Authorized);
        var written = await WriteAsync(rows => rows.Find<SandboxCharge>(key) is null ? new Outcome<SandboxCharge>(charge) : Outcome.Nothing, cancellation);
        return request.Token == "sandbox_lost_reply" && written.Rows.Count > 0
            ? throw new IOException("The sandbox authorised the payment and lost its reply, as the token asks.")
            : ProviderAnswer.Done(key);
    }

    public async Task<ProviderAnswer> CaptureAsync(string chargeId, string key, CancellationToken cancellation) =>
        await SettleAsync(chargeId, ChargeStatus.Captured, cancellation) is ChargeStatus.Captured or ChargeStatus.Refunded
            ? ProviderAnswer.Done(chargeId)
            : ProviderAnswer.Refused("authorization_gone");

    public Task VoidAsync(string chargeId, string key, CancellationToken cancellation) => SettleAsync(chargeId, ChargeStatus.Voided, cancellation);

    private async Task<ChargeStatus?> SettleAsync(string chargeId, ChargeStatus status, CancellationToken cancellation)
    {
        var written = await WriteAsync(
            rows => rows.Find<SandboxCharge>(chargeId) switch
            {
                { Status: ChargeStatus.Authorized } charge => new Outcome<SandboxCharge>(charge with { Status = status }),
                { } settled => Outcome.Unchanged(settled),
                null => Outcome.Nothing,
            },
            cancellation);
        return (written as Outcome<SandboxCharge>)?.State.Status;
    }

    private async Task<Outcome> WriteAsync(Func<IRows, Outcome> entry, CancellationToken cancellation)
    {
        var written = await ledger.WriteAsync(entry, cancellation);
        return Random.Shared.NextDouble() < settings.LostReplies ? throw new IOException("The sandbox lost its reply, as its settings ask.") : written;
    }
}
