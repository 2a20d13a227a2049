using System.Text.RegularExpressions;
using Twilio.Clients;
using Twilio.Exceptions;
using Twilio.Rest.Api.V2010.Account;
using Twilio.Types;

namespace Orderflow.Notifications;

/// <summary>Twilio has no idempotency key, and a crash leaves no record of an attempt. So every attempt first looks for the text among those to its number.</summary>
public sealed partial class TwilioTexts : ITextProvider, IDisposable
{
    // Invalid, opted out, unroutable, takes no texts; and a body that is too long.
    private static readonly int[] Final = [21211, 21610, 21612, 21614, 21617];
    private static readonly TimeSpan ClockError = TimeSpan.FromMinutes(2);

    private readonly SmsSettings _settings;
    private readonly HttpClient _http;
    private readonly TwilioRestClient _twilio;

    public TwilioTexts(SmsSettings settings)
    {
        var sockets = new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(5), ActivityHeadersPropagator = null };

        // The SDK takes no cancellation, and both calls must end within an intent's 20 seconds.
        _http = new(settings.BaseAddress is { } address ? new Redirection(new(address), sockets) : sockets) { Timeout = TimeSpan.FromSeconds(9) };
        (_settings, _twilio) = (settings, new(settings.AccountSid, settings.AuthToken, httpClient: new Twilio.Http.SystemNetHttpClient(_http)));
    }

    public async Task<TextAnswer> SendAsync(OutgoingText text, CancellationToken cancellation)
    {
        if (await FindAsync(text) is { } sent)
        {
            return new TextAnswer.Taken(sent.Sid);
        }

        cancellation.ThrowIfCancellationRequested();
        var message = new CreateMessageOptions(new PhoneNumber(text.To))
        {
            Body = text.Body,
            From = _settings.From is { } from ? new PhoneNumber(from) : null,
            MessagingServiceSid = _settings.MessagingServiceSid,
        };
        try
        {
            return await MessageResource.CreateAsync(message, _twilio) is { Sid: { } sid } ? new TextAnswer.Taken(sid) : new TextAnswer.Unknown("Twilio's answer names no message.");
        }
        catch (TwilioException error)
        {
            return Facts(error) switch
            {
                ( >= 400 and < 500, var code) when Final.Contains(code) => new TextAnswer.Refused(Describe(error)),
                ( >= 400 and < 500, _) => throw new IOException(Describe(error)),
                _ => new TextAnswer.Unknown(Describe(error)),
            };
        }
    }

    public void Dispose() => _http.Dispose();

    /// <summary>A trial account puts words in front, and a messaging service may swap marks and spaces for plainer ones.</summary>
    private static bool Says(string? stored, string body) => stored == body || (Letters(body) is not "" and var letters && Letters(stored).EndsWith(letters, StringComparison.Ordinal));

    private static string Letters(string? text) => string.Concat((text ?? "").Where(char.IsLetterOrDigit));

    private static (int Status, int Code) Facts(TwilioException error) => error switch
    {
        ApiException refusal => (refusal.Status, refusal.Code),
        ApiStandardException refusal => (refusal.Status, refusal.Code),
        _ => (0, 0),
    };

    /// <summary>Twilio quotes the number and the account in its errors.</summary>
    private static string Describe(TwilioException error) => Facts(error) is ( > 0 and var status, var code)
        ? $"Twilio answered {status} with code {code}: {Private().Replace(Errors.Clean(error.Message), "[hidden]")}"
        : $"No clear answer from Twilio: {Private().Replace(Errors.Describe(error), "[hidden]")}";

    [GeneratedRegex(@"AC[0-9A-Fa-f]{32}|(\+|%2[Bb])?[0-9][0-9X]{6,}")]
    private static partial Regex Private();

    private async Task<MessageResource?> FindAsync(OutgoingText text)
    {
        try
        {
            // Not filtered by the date of sending, which a text that is still queued does not have.
            var newest = await MessageResource.ReadAsync(new ReadMessageOptions { To = new PhoneNumber(text.To), PageSize = 200 }, _twilio);
            newest.AutoPaging = false;
            return newest.FirstOrDefault(message => !text.Receipts.Contains(message.Sid) && !MessageResource.StatusEnum.Failed.Equals(message.Status)
                && message.DateCreated?.ToUniversalTime() >= (text.Since - ClockError).UtcDateTime && Says(message.Body, text.Body));
        }
        catch (TwilioException error) when (Facts(error) is (400, 21211))
        {
            // No text went to a number that Twilio cannot read, and sending gets the refusal that says so.
            return null;
        }
        catch (TwilioException error)
        {
            throw new IOException(Describe(error));
        }
    }

    /// <summary>The SDK has no setting for its host.</summary>
    private sealed class Redirection(Uri address, HttpMessageHandler inner) : DelegatingHandler(inner)
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            request.RequestUri = new(address, request.RequestUri!.PathAndQuery);
            return base.SendAsync(request, cancellationToken);
        }
    }
}
