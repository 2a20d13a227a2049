using Stripe;

namespace Orderflow.Billing;

/// <summary>
/// Stripe's PaymentIntents, with manual capture. Stripe forgets a key after a day and replays even a 500 until then,
/// so a key alone is not enough: each call first reads what has happened, and acts only if its work is still to do.
/// </summary>
public sealed class StripeProvider : IPaymentProvider, IDisposable
{
    public const string OrderTag = "orderflow_order_id";
    private const string RefundTag = "orderflow_refund_id";
    private const string Inexpressible = "amount_not_expressible";

    private readonly HttpClient _http;
    private readonly PaymentIntentService _intents;
    private readonly RefundService _refunds;

    public StripeProvider(StripeSettings settings)
    {
        StripeConfiguration.EnableTelemetry = false;
        _http = new(new SocketsHttpHandler { PooledConnectionLifetime = TimeSpan.FromMinutes(5), UseProxy = settings.ApiBase?.IsLoopback != true });

        // The intent runner retries, on a schedule that outlives the process.
        var client = new StripeClient(
            settings.ApiKey,
            httpClient: new SystemNetHttpClient(_http, maxNetworkRetries: 0, enableTelemetry: false),
            apiBase: settings.ApiBase?.AbsoluteUri.TrimEnd('/'));
        (_intents, _refunds) = (client.V1.PaymentIntents, client.V1.Refunds);
    }

    public ProviderName Name => ProviderName.Stripe;

    public Task<Authorization> AuthorizeAsync(AuthorizePayment request, string key, CancellationToken cancellation) => GuardAsync(async () =>
    {
        try
        {
            return request.Charge is { } charge ? await ConfirmAsync(request, charge.Id, key, cancellation)
                : AuthorizePayment.IsHold(request.Token) ? new Authorization.Named(request.Token)
                : await CreateAsync(request, key, cancellation);
        }
        catch (StripeException error) when (error.IsRefusal())
        {
            return new Authorization.Declined(error.StripeError.Reason());
        }
    });

    public Task<ProviderAnswer> CaptureAsync(CapturePayment request, string key, CancellationToken cancellation) => GuardAsync(async () =>
    {
        var (intent, refusal) = await AdvanceAsync(
            request.Charge.Id, status => status is "requires_capture", key, (id, options) => _intents.CaptureAsync(id, null, options, cancellation), cancellation);
        return intent.Status switch
        {
            "succeeded" => intent.AmountReceived == intent.Amount ? ProviderAnswer.Done : ProviderAnswer.Refused("partly_captured"),
            "canceled" => ProviderAnswer.Refused(intent.CancellationReason is "automatic" or "expired" ? "authorization_expired" : "authorization_gone"),
            "processing" => throw Unfinished(intent.Status),
            _ => ProviderAnswer.Refused(refusal ?? "authorization_gone"),
        };
    });

    public Task<bool> VoidAsync(VoidPayment request, string key, CancellationToken cancellation) => GuardAsync(async () =>
    {
        try
        {
            var (intent, _) = await AdvanceAsync(
                request.Charge.Id, status => status is not ("canceled" or "succeeded"), key, (id, options) => _intents.CancelAsync(id, null, options, cancellation), cancellation);
            return intent.Status is "canceled" or "succeeded" ? intent.Status == "canceled" : throw Unfinished(intent.Status);
        }
        catch (StripeException error) when (error.IsRefusal() && !request.WasGranted)
        {
            // The token named nothing that can be read, so there is no hold.
            return true;
        }
    });

    public Task<ProviderAnswer> RefundAsync(RefundPayment request, string key, CancellationToken cancellation) => GuardAsync(async () =>
    {
        if (StripeAmount.Of(request.Amount, request.Currency) is not { } amount)
        {
            return ProviderAnswer.Refused(Inexpressible);
        }

        var tag = request.RefundId.ToString();
        var refund = await _refunds.ListAutoPagingAsync(new() { PaymentIntent = request.Charge.Id, Limit = 100 }, null, cancellation)
            .FirstOrDefaultAsync(made => made.Metadata?.GetValueOrDefault(RefundTag) == tag, cancellation);
        try
        {
            // Never under a second key: nothing else stops a refund from being made twice. After a 500, it
            // either turns up in the list or is made once Stripe has forgotten the key.
            refund ??= await _refunds.CreateAsync(
                new() { PaymentIntent = request.Charge.Id, Amount = amount, Metadata = new() { [OrderTag] = request.OrderId.ToString(), [RefundTag] = tag } },
                new() { IdempotencyKey = key },
                cancellation);
        }
        catch (StripeException error) when (error.IsRefusal())
        {
            return ProviderAnswer.Refused(error.StripeError.Reason());
        }

        return refund.Status switch
        {
            "succeeded" => ProviderAnswer.Done,
            "failed" or "canceled" => ProviderAnswer.Refused(refund.FailureReason ?? "refund_declined"),
            _ => throw Unfinished(refund.Status),
        };
    });

    public void Dispose() => _http.Dispose();

    private static IOException Unfinished(string status) => new($"Stripe has not finished: the status is {status}.");

    private static async Task<T> GuardAsync<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (StripeException error)
        {
            throw error.AsOutage();
        }
    }

    /// <summary>For a request that does no harm twice. If its key is stuck on a 500, it goes again under a fresh one.</summary>
    private static async Task<PaymentIntent> SendAsync(string key, Func<RequestOptions, Task<PaymentIntent>> send)
    {
        try
        {
            return await send(new() { IdempotencyKey = key });
        }
        catch (StripeException error) when (error.IsReplayedFailure())
        {
            return await send(new() { IdempotencyKey = $"{key}-{Guid.NewGuid():N}" });
        }
    }

    /// <summary>Unconfirmed, so that a PaymentIntent whose reply is lost holds no money.</summary>
    private async Task<Authorization> CreateAsync(AuthorizePayment request, string key, CancellationToken cancellation)
    {
        if (StripeAmount.Of(request.Amount, request.Currency) is not { } amount)
        {
            return new Authorization.Declined(Inexpressible);
        }

        var create = new PaymentIntentCreateOptions
        {
            Amount = amount,
            Currency = request.Currency.ToLowerInvariant(),
            PaymentMethod = request.Token,
            Customer = request.Customer,
            AllowedPaymentMethodTypes = ["card"],
            CaptureMethod = "manual",
            Metadata = new() { [OrderTag] = request.OrderId.ToString() },
        };
        return new Authorization.Named((await SendAsync(key, options => _intents.CreateAsync(create, options, cancellation))).Id);
    }

    /// <summary>Confirms a PaymentIntent made here, or checks one that the shop's checkout has confirmed.</summary>
    private async Task<Authorization> ConfirmAsync(AuthorizePayment request, string chargeId, string key, CancellationToken cancellation)
    {
        var (intent, refusal) = await AdvanceAsync(
            chargeId,
            status => status is "requires_confirmation" && !AuthorizePayment.IsHold(request.Token),
            key,
            (id, options) => _intents.ConfirmAsync(id, new() { ErrorOnRequiresAction = true }, options, cancellation),
            cancellation);

        var reason = intent.Status switch
        {
            "succeeded" => "already_captured",
            _ when !request.Currency.Equals(intent.Currency, StringComparison.OrdinalIgnoreCase) => "currency_mismatch",
            _ when intent.Amount != StripeAmount.Of(request.Amount, request.Currency) => "amount_mismatch",
            "requires_capture" => intent.AmountCapturable == intent.Amount ? null : "amount_mismatch",
            "processing" => throw Unfinished(intent.Status),
            "requires_action" => "authentication_required",
            "canceled" => "authorization_gone",
            _ => intent.LastPaymentError?.Reason() ?? refusal ?? "not_authorized",
        };
        return reason is null ? new Authorization.Held(chargeId) : new Authorization.Declined(reason);
    }

    /// <summary>Takes a step if it is due, and returns where the PaymentIntent then stands. Stripe lets it take each step only once.</summary>
    private async Task<(PaymentIntent Intent, string? Refusal)> AdvanceAsync(
        string id, Func<string, bool> isDue, string key, Func<string, RequestOptions, Task<PaymentIntent>> step, CancellationToken cancellation)
    {
        var intent = await _intents.GetAsync(id, cancellationToken: cancellation);
        try
        {
            return (isDue(intent.Status) ? await SendAsync(key, options => step(id, options)) : intent, null);
        }
        catch (StripeException error) when (error.IsRefusal())
        {
            // The refusal may only mean that an earlier attempt got there first.
            return (await _intents.GetAsync(id, cancellationToken: cancellation), error.StripeError.Reason());
        }
    }
}
