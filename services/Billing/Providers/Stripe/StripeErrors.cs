using System.Net;
using Stripe;

namespace Orderflow.Billing;

/// <summary>Tells Stripe's definite no from no answer.</summary>
internal static class StripeErrors
{
    /// <summary>Stripe refuses this payment. A fault of the key, the account, the address or the moment is an outage instead.</summary>
    public static bool IsRefusal(this StripeException error) =>
        !error.IsMissing() && error is
        {
            HttpStatusCode: HttpStatusCode.BadRequest or HttpStatusCode.PaymentRequired,
            StripeError:
            {
                Type: "card_error" or "invalid_request_error",
                Code: not ("rate_limit" or "lock_timeout" or "idempotency_key_in_use" or "api_key_expired" or "testmode_charges_only" or "parameter_unknown"),
            },
        };

    public static bool IsMissing(this StripeException error) =>
        error is { HttpStatusCode: HttpStatusCode.BadRequest or HttpStatusCode.NotFound, StripeError.Code: "resource_missing" };

    /// <summary>Stripe sometimes says that the id belongs to its other mode.</summary>
    public static bool NamesTheOtherMode(this StripeException error) =>
        error.StripeError.Message?.Replace(" ", "", StringComparison.Ordinal) is { } text
        && (text.Contains("livemode", StringComparison.OrdinalIgnoreCase) || text.Contains("testmode", StringComparison.OrdinalIgnoreCase));

    /// <summary>A server error that Stripe has stored under the key, and gives again for as long as it keeps the key.</summary>
    public static bool IsReplayedFailure(this StripeException error) =>
        error.HttpStatusCode >= HttpStatusCode.InternalServerError
        && error.StripeResponse?.Headers.TryGetValues("Idempotent-Replayed", out var replayed) == true && replayed.Contains("true");

    /// <summary>Codes only, here and below: Stripe's messages quote the token and part of the key.</summary>
    public static string Reason(this StripeError error) => error switch
    {
        { DeclineCode: { Length: > 0 } code and not "generic_decline" } => code,
        { Code: "resource_missing", Param: "customer" } => "unknown_customer",
        { Code: "resource_missing" } => "unknown_payment_method",
        { Code: { Length: > 0 } code } => code,
        { Param: "amount" or "currency" } => $"invalid_{error.Param}",
        _ => "refused_by_stripe",
    };

    public static IOException AsOutage(this StripeException error)
    {
        var hint = error.HttpStatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden ? " Check Billing__Stripe__ApiKey and its permissions."
            : error.IsMissing() ? " Check that Billing__Stripe__ApiKey is of the checkout's account and mode, test or live."
            : "";
        var code = error.StripeError?.Code ?? error.StripeError?.Type ?? "no code";
        return new($"Stripe answered {(int)error.HttpStatusCode} ({code}) to request {error.StripeResponse?.RequestId ?? "unknown"}.{hint}");
    }

    public static async Task<T> GuardAsync<T>(Func<Task<T>> call)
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
}
