using Stripe;
using static Orderflow.Billing.StripeErrors;

namespace Orderflow.Billing;

/// <summary>
/// Stripe's PaymentIntents, with manual capture. Stripe forgets a key after a day and replays even a 500 until then,
/// so a key alone is not enough: each call first reads what has happened, and acts only if its work is still to do.
/// </summary>
public sealed class StripeProvider : IPaymentProvider, IDisposable
{
    public const string OrderTag = "orderflow_order_id";
    public const string RefundTag = "orderflow_refund_id";
    private const string Inexpressible = "amount_not_expressible";

    // Stripe keeps a key for a day, and its search lags by up to an hour.
    private static readonly TimeSpan KeysAreSureFor = TimeSpan.FromHours(12);

    private readonly HttpClient _http;
    private readonly StripeClient _client;
    private readonly PaymentIntentService _intents;
    private readonly RefundService _refunds;
    private readonly StripeKeyProof _key = new();

    public StripeProvider(StripeSettings settings)
    {
        StripeConfiguration.EnableTelemetry = false;
        _http = new(new SocketsHttpHandler { PooledConnectionLifetime = TimeSpan.FromMinutes(5), UseProxy = settings.ApiBase?.IsLoopback != true });

        // The intent runner retries, on a schedule that outlives the process.
        _client = new StripeClient(
            settings.ApiKey,
            httpClient: new SystemNetHttpClient(_http, maxNetworkRetries: 0, enableTelemetry: false),
            apiBase: settings.ApiBase?.AbsoluteUri.TrimEnd('/'));
        (_intents, _refunds) = (_client.V1.PaymentIntents, _client.V1.Refunds);
    }

    public ProviderName Name => ProviderName.Stripe;

    public Task<Authorization> AuthorizeAsync(AuthorizePayment request, string key, CancellationToken cancellation) => GuardAsync(async () =>
    {
        try
        {
            return request.Charge is { } charge ? await ConfirmAsync(request, charge.Id, key, cancellation)
                : AuthorizePayment.IsHold(request.Token) ? await InspectAsync(request, cancellation)
                : await CreateAsync(request, key, cancellation);
        }
        catch (StripeException error) when (error.IsRefusal() || _key.IsUnknown(error, error.StripeError is { Param: "customer" } ? request.Customer : request.Token, request.PlacedAt))
        {
            return new Authorization.Declined(error.StripeError!.Reason());
        }
    });

    public Task<ProviderAnswer> CaptureAsync(CapturePayment request, string key, CancellationToken cancellation) => GuardAsync(async () =>
    {
        var (intent, refusal) = await AdvanceAsync(
            request.Charge.Id,
            status => status is "requires_capture",
            key,
            (held, options) => _intents.CaptureAsync(
                held.Id, request.Part is { } part ? new() { AmountToCapture = StripeAmount.AtLeast(part, held.Currency.ToUpperInvariant()) } : null, options, cancellation),
            cancellation);
        return intent.Status switch
        {
            "succeeded" => ProviderAnswer.Done with { Received = intent.AmountReceived == intent.Amount ? null : StripeAmount.Read(intent.AmountReceived, intent.Currency.ToUpperInvariant()) },
            "canceled" => ProviderAnswer.Refused(StripeRecords.WhyCancelled(intent)),
            "processing" => throw Unfinished(intent.Status),
            _ => ProviderAnswer.Refused(refusal ?? "authorization_gone"),
        };
    });

    public Task<bool> VoidAsync(VoidPayment request, string key, CancellationToken cancellation) => GuardAsync(async () =>
    {
        try
        {
            var (intent, _) = await AdvanceAsync(
                request.Charge.Id, status => status is not ("canceled" or "succeeded"), key, (open, options) => _intents.CancelAsync(open.Id, null, options, cancellation), cancellation);
            await TagAsync(intent, request.OrderId, cancellation);
            return intent.Status is "canceled" or "succeeded" or "processing" ? intent.Status == "canceled" : throw Unfinished(intent.Status);
        }
        catch (StripeException error) when (!request.WasGranted && (error.IsRefusal() || _key.IsUnknown(error, request.Charge.Id, null)))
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

        return StripeRecords.StatusOf(refund) switch
        {
            RefundStatus.Succeeded => ProviderAnswer.Done,
            RefundStatus.Failed => ProviderAnswer.Refused(refund.FailureReason ?? "refund_declined"),
            _ => ProviderAnswer.Accepted,
        };
    });

    public Task<ChargeState> ReadAsync(Charge charge, CancellationToken cancellation) => GuardAsync(() => new StripeRecords(_client.V1).ReadAsync(charge.Id, cancellation));

    public IAsyncEnumerable<List<StripeNews>> NewsAsync(DateTimeOffset since, CancellationToken cancellation) => StripeNews.ListAsync(_client, since, cancellation);

    public void Dispose() => _http.Dispose();

    private static IOException Unfinished(string status) => new($"Stripe has not finished: the status is {status}.");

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

    /// <summary>The tag outlives Billing's own record, which a restore may lose.</summary>
    private async Task<Authorization> InspectAsync(AuthorizePayment request, CancellationToken cancellation)
    {
        var owner = (await _intents.GetAsync(request.Token, cancellationToken: cancellation)).Metadata?.GetValueOrDefault(OrderTag);
        _key.HasFound(request.Token);
        return owner is null || owner == request.OrderId.ToString() ? new Authorization.Named(request.Token) : new Authorization.Declined("used_by_another_order");
    }

    private Task TagAsync(PaymentIntent intent, Guid orderId, CancellationToken cancellation) => intent.Status == "canceled" || intent.Metadata?.ContainsKey(OrderTag) == true
        ? Task.CompletedTask
        : _intents.UpdateAsync(intent.Id, new() { Metadata = new() { [OrderTag] = orderId.ToString() } }, null, cancellation);

    /// <summary>Unconfirmed, so that a PaymentIntent whose reply is lost holds no money.</summary>
    private async Task<Authorization> CreateAsync(AuthorizePayment request, string key, CancellationToken cancellation)
    {
        if (StripeAmount.Of(request.Amount, request.Currency) is not { } amount)
        {
            return new Authorization.Declined(Inexpressible);
        }

        // A backup may hold this call long after it was made, when its key no longer stops a second charge.
        if (request.PlacedAt + KeysAreSureFor < Clock.Now
            && (await _intents.SearchAsync(new() { Query = $"metadata['{OrderTag}']:'{request.OrderId}'" }, null, cancellation))
                .FirstOrDefault(made => made.Status != "requires_confirmation") is { } earlier)
        {
            return new Authorization.Named(earlier.Id);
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
        var created = await SendAsync(key, options => _intents.CreateAsync(create, options, cancellation));
        _key.HasFound(request.Token);
        return new Authorization.Named(created.Id);
    }

    /// <summary>Confirms a PaymentIntent made here, or checks one that the shop's checkout has confirmed.</summary>
    private async Task<Authorization> ConfirmAsync(AuthorizePayment request, string chargeId, string key, CancellationToken cancellation)
    {
        var (intent, refusal) = await AdvanceAsync(
            chargeId,
            status => status is "requires_confirmation" && !AuthorizePayment.IsHold(request.Token),
            key,
            (made, options) => _intents.ConfirmAsync(made.Id, new() { ErrorOnRequiresAction = true }, options, cancellation),
            cancellation);
        await TagAsync(intent, request.OrderId, cancellation);

        var reason = intent.Status switch
        {
            _ when !request.Currency.Equals(intent.Currency, StringComparison.OrdinalIgnoreCase) => "currency_mismatch",
            _ when intent.Amount != StripeAmount.Of(request.Amount, request.Currency) => "amount_mismatch",
            "requires_capture" => intent.AmountCapturable == intent.Amount ? null : "amount_mismatch",
            "succeeded" or "processing" => null,
            "requires_action" => "authentication_required",
            "canceled" => "authorization_gone",
            _ => intent.LastPaymentError?.Reason() ?? refusal ?? "not_authorized",
        };
        return reason is not null ? new Authorization.Declined(reason) : intent.Status == "requires_capture" ? new Authorization.Held(chargeId) : new Authorization.Paying();
    }

    /// <summary>Takes a step if it is due, and returns where the PaymentIntent then stands. Stripe lets it take each step only once.</summary>
    private async Task<(PaymentIntent Intent, string? Refusal)> AdvanceAsync(
        string id, Func<string, bool> isDue, string key, Func<PaymentIntent, RequestOptions, Task<PaymentIntent>> step, CancellationToken cancellation)
    {
        var intent = await _intents.GetAsync(id, cancellationToken: cancellation);
        try
        {
            return (isDue(intent.Status) ? await SendAsync(key, options => step(intent, options)) : intent, null);
        }
        catch (StripeException error) when (error.IsRefusal())
        {
            // The refusal may only mean that an earlier attempt got there first.
            return (await _intents.GetAsync(id, cancellationToken: cancellation), error.StripeError.Reason());
        }
    }
}
