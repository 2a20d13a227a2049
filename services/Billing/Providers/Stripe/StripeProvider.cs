using System.Runtime.CompilerServices;
using System.Text.Json;
using Stripe;
using static Orderflow.Billing.StripeErrors;

namespace Orderflow.Billing;

/// <summary>
/// Takes payments with Stripe's PaymentIntents and manual capture. An idempotency key alone does not make a retry
/// safe: Stripe forgets the key after a day, and until then it replays even a 500. So each call first reads what has
/// already happened, and acts only if its work is still to be done.
/// </summary>
public sealed partial class StripeProvider : IPaymentProvider, IDisposable
{
    public const string OrderTag = "orderflow_order_id";
    public const string RefundTag = "orderflow_refund_id";
    private const string AmountNotExpressible = "amount_not_expressible";

    private readonly TimeProvider _time;
    private readonly HttpClient _http;
    private readonly StripeClient _client;
    private readonly PaymentIntentService _intents;
    private readonly RefundService _refunds;
    private readonly StripeKeyCheck _keyCheck;
    private readonly StripeChargeReader _reader;

    public StripeProvider(StripeSettings settings, TimeProvider time)
    {
        StripeConfiguration.EnableTelemetry = false;
        _time = time;
        _http = new(new SocketsHttpHandler
        {
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            UseProxy = settings.ApiBase?.IsLoopback != true,
        });

        // The SDK makes no retries. The intent runner does, and its schedule survives a restart.
        _client = new StripeClient(
            settings.ApiKey,
            httpClient: new SystemNetHttpClient(_http, maxNetworkRetries: 0, enableTelemetry: false),
            apiBase: settings.ApiBase?.AbsoluteUri.TrimEnd('/'));
        _intents = _client.V1.PaymentIntents;
        _refunds = _client.V1.Refunds;
        _keyCheck = new(time);
        _reader = new(_client.V1, time);
    }

    public ProviderName Name => ProviderName.Stripe;

    public Task<AuthorizationResult> AuthorizeAsync(
        AuthorizePayment request, string key, CancellationToken cancellation) =>
        TreatErrorsAsOutageAsync(() => PlaceHoldAsync(request, key, cancellation));

    public Task<ProviderAnswer> CaptureAsync(CapturePayment request, string key, CancellationToken cancellation) =>
        TreatErrorsAsOutageAsync(() => CaptureHoldAsync(request, key, cancellation));

    public Task<bool> VoidAsync(VoidPayment request, string key, CancellationToken cancellation) =>
        TreatErrorsAsOutageAsync(() => ReleaseHoldAsync(request, key, cancellation));

    public Task<ProviderAnswer> RefundAsync(RefundPayment request, string key, CancellationToken cancellation) =>
        TreatErrorsAsOutageAsync(() => RefundOnceAsync(request, key, cancellation));

    public Task<ChargeState> ReadAsync(Charge charge, CancellationToken cancellation) =>
        TreatErrorsAsOutageAsync(() => _reader.ReadAsync(charge.Id, cancellation));

    /// <summary>
    /// Lists events page by page. They are read as raw JSON, because an event has the API version of its account,
    /// which the SDK may not understand.
    /// </summary>
    public async IAsyncEnumerable<List<StripeEvent>> ListEventsAsync(
        DateTimeOffset since, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var firstPage = $"/v1/events?limit=100&created[gte]={since.ToUnixTimeSeconds()}";
        var path = firstPage;
        while (true)
        {
            var response = await TreatErrorsAsOutageAsync(
                () => _client.RawRequestAsync(HttpMethod.Get, path, cancellationToken: cancellation));
            var page = JsonElement.Parse(response.Content);
            List<StripeEvent> events = [.. page.GetProperty("data").EnumerateArray().Select(StripeEvent.Read)];
            yield return events;

            if (!page.GetProperty("has_more").GetBoolean())
            {
                yield break;
            }

            path = $"{firstPage}&starting_after={Uri.EscapeDataString(events[^1].Id)}";
        }
    }

    public void Dispose() => _http.Dispose();

    /// <summary>
    /// Sends a request that does no harm if it is carried out twice. If Stripe replays a 500 for the key, the
    /// request is sent again with a new key.
    /// </summary>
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

    /// <summary>
    /// Reads a PaymentIntent, takes the step if its status calls for that, and returns it as it is afterwards.
    /// Stripe lets a PaymentIntent take each step only once.
    /// </summary>
    private async Task<(PaymentIntent Intent, string? Refusal)> StepIfNeededAsync(
        string id,
        string key,
        Func<string, bool> isNeeded,
        Func<PaymentIntent, RequestOptions, Task<PaymentIntent>> step,
        CancellationToken cancellation)
    {
        var intent = await _intents.GetAsync(id, cancellationToken: cancellation);
        if (!isNeeded(intent.Status))
        {
            return (intent, null);
        }

        try
        {
            return (await SendAsync(key, options => step(intent, options)), null);
        }
        catch (StripeException error) when (error.IsRefusal())
        {
            // The refusal may only mean that an earlier attempt has taken the step.
            var current = await _intents.GetAsync(id, cancellationToken: cancellation);
            return (current, error.StripeError.Reason());
        }
    }

    /// <summary>Puts the order's id on the PaymentIntent. The tag stays even if a restore loses the payment.</summary>
    private async Task TagAsync(PaymentIntent intent, Guid orderId, CancellationToken cancellation)
    {
        if (intent.Status == "canceled" || intent.Metadata?.ContainsKey(OrderTag) == true)
        {
            return;
        }

        var update = new PaymentIntentUpdateOptions { Metadata = new() { [OrderTag] = orderId.ToString() } };
        await _intents.UpdateAsync(intent.Id, update, null, cancellation);
    }
}
