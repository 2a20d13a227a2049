using System.Net.Sockets;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Orderflow.Journal;

/// <summary>Handles <c>POST /subscriptions</c>.</summary>
internal static class SubscribeEndpoint
{
    private const string AlreadySubscribed =
        "This subscription already existed, so its secret is not shown again. If the secret is lost, rotate it.";

    private static readonly TimeSpan DnsTimeout = TimeSpan.FromSeconds(3);

    public static async Task<Results<Created<SubscriptionView>, Ok<SubscriptionView>>> HandleAsync(
        JsonBody<SubscribeRequest> body, Idempotency idempotency,
        AddressGuard guard, History history, Writer writer, JournalDb db, TimeProvider time)
    {
        var request = body.Value;
        var url = new Uri(request.Url);
        var payload = request.Payload ?? Payload.Full;
        var from = request.From ?? "now";
        string[] types = request.Types is null or []
            ? ["*"]
            : [.. request.Types.Distinct().Order(StringComparer.Ordinal)];
        var after = await StartCursorAsync(from, history);
        await RefusePrivateAddressAsync(url, guard);

        var id = Subscription.IdOf(url.AbsoluteUri, types, request.Filter, payload);
        var wanted = new Subscription(id, url.AbsoluteUri, types, request.Filter, payload, from, time.GetUtcNow())
        {
            Secret = Subscription.NewSecret(),
            SecretTicket = Subscription.TicketOf(idempotency),
        };
        var fingerprint = Idempotency.Fingerprint(new { id, from });
        var stored = await writer.CommandAsync(rows =>
            idempotency.Once(rows, fingerprint, () => wanted.Create(rows.Find<Subscription>(id), after)));

        var view = await SubscriptionViews.ReadOneAsync(id, db, time);
        var madeTheSecret = stored.SecretTicket == wanted.SecretTicket;
        return madeTheSecret
            ? TypedResults.Created($"/subscriptions/{id}", view with { Secret = stored.Secret })
            : TypedResults.Ok(view with { Warnings = [AlreadySubscribed, .. view.Warnings] });
    }

    /// <summary>The cursor after which the subscription starts.</summary>
    private static async Task<long> StartCursorAsync(string from, History history)
    {
        var end = await history.LastCursorAsync(CancellationToken.None);
        var after = from switch
        {
            "now" => end,
            "beginning" => 0,
            _ => EventEndpoints.ParseCursor("from", from),
        };
        if (after > end)
        {
            throw new RefusalException(Refusal.Invalid("from", $"Is beyond the end of the history, which is {end}."));
        }

        await history.RequireNoGapAsync(after, CancellationToken.None);
        return after;
    }

    /// <summary>
    /// This check only gives the caller an early, clear error. The real protection is the same check at each
    /// connection, so a host name that does not resolve yet is accepted.
    /// </summary>
    private static async Task RefusePrivateAddressAsync(Uri url, AddressGuard guard)
    {
        try
        {
            using var timeout = new CancellationTokenSource(DnsTimeout);
            await guard.ResolveAsync(url.IdnHost, timeout.Token).WaitAsync(timeout.Token);
        }
        catch (PrivateAddressException error)
        {
            throw new RefusalException(Refusal.Invalid("url", error.Message));
        }
        catch (Exception error) when (error is ArgumentException or UriFormatException)
        {
            throw new RefusalException(Refusal.Invalid("url", "Must have a valid host name."));
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            return;
        }
    }
}
