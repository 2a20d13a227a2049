namespace Orderflow.Chassis;

/// <summary>
/// Limits the number of requests in progress, and the total size of the bodies that they hold in memory. A request
/// that would exceed either limit gets 503 at once.
/// </summary>
internal sealed class Admission(int maxRequests)
{
    public const int MaxRequests = 256;

    // This is below Kestrel's own limit of 30 MB, so that the client gets our message and not Kestrel's.
    public const int MaxFileBytes = 25 * 1024 * 1024;

    // Parsing and pricing a body takes several times its size in memory.
    private const int MaxBodyBytes = 12 * 1024 * 1024;

    private static readonly Refusal Busy = new(
        StatusCodes.Status503ServiceUnavailable, "Too many requests are in flight. Nothing was done; send it again.");

    private readonly int _maxRequests = maxRequests;
    private int _requests;
    private long _bodyBytes;

    public static Refusal TooLarge { get; } = new(
        StatusCodes.Status413PayloadTooLarge,
        "The body is larger than 25 MiB, the limit for a file. JSON may have 2 MiB.");

    /// <summary>Counts more of a request's body against the limit, until the request ends.</summary>
    public static void CountBodyBytes(HttpContext http, long bytes) => http.Features.Get<Ticket>()?.AddBytes(bytes);

    /// <summary>Frees the request's place for another request. Returns false if the request had no place.</summary>
    public static bool ReleasePlace(HttpContext http) => http.Features.Get<Ticket>()?.ReleasePlace() ?? false;

    /// <summary>Takes a place again after <see cref="ReleasePlace"/>. Refuses the request if none is free.</summary>
    public static void RetakePlace(HttpContext http)
    {
        if (http.Features.Get<Ticket>() is { } ticket && !ticket.TryTakePlace())
        {
            throw new RefusalException(Busy);
        }
    }

    public async Task AdmitAsync(HttpContext http, RequestDelegate next)
    {
        // The check is here so that the gateway makes it too, before it forwards any of the body.
        if (http.Request.ContentLength > MaxFileBytes)
        {
            throw new RefusalException(TooLarge);
        }

        if (http.GetEndpoint()?.Metadata.GetMetadata<Uncounted>() is not null)
        {
            await next(http);
            return;
        }

        var ticket = new Ticket(this);
        if (!ticket.TryTakePlace())
        {
            await Problems.Result(Busy).ExecuteAsync(http);
            return;
        }

        http.Features.Set(ticket);
        try
        {
            await next(http);
        }
        finally
        {
            ticket.ReleasePlace();
            ticket.ReleaseBytes();
        }
    }

    /// <summary>Marks a route whose requests need no place.</summary>
    internal sealed class Uncounted;

    /// <summary>One request's share of the two limits.</summary>
    private sealed class Ticket(Admission admission)
    {
        private bool _hasPlace;
        private long _bytes;

        public bool TryTakePlace()
        {
            _hasPlace = Interlocked.Increment(ref admission._requests) <= admission._maxRequests;
            if (!_hasPlace)
            {
                Interlocked.Decrement(ref admission._requests);
            }

            return _hasPlace;
        }

        public bool ReleasePlace()
        {
            if (!_hasPlace)
            {
                return false;
            }

            _hasPlace = false;
            Interlocked.Decrement(ref admission._requests);
            return true;
        }

        public void AddBytes(long bytes)
        {
            _bytes += bytes;
            if (Interlocked.Add(ref admission._bodyBytes, bytes) > MaxBodyBytes)
            {
                throw new RefusalException(Busy);
            }
        }

        public void ReleaseBytes() => Interlocked.Add(ref admission._bodyBytes, -_bytes);
    }
}

[EditorBrowsable(EditorBrowsableState.Never)]
public static class AdmissionExemptions
{
    /// <summary>
    /// Exempts a route from the limit on requests in progress. Use it for a health check, or for a stream that has a
    /// limit of its own.
    /// </summary>
    public static T Uncounted<T>(this T route) where T : IEndpointConventionBuilder =>
        route.WithMetadata(new Admission.Uncounted());

    /// <summary>
    /// Frees this request's place for another request. Call it when the request will only wait from now on, and
    /// something else limits how many may wait.
    /// </summary>
    public static void StopCounting(this HttpContext http) => Admission.ReleasePlace(http);
}
