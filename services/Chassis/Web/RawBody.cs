using Microsoft.AspNetCore.Http.Features;

namespace Orderflow.Chassis;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class RawBody
{
    /// <summary>
    /// Reads the body exactly as it was sent, for example to check its signature. A body of more than
    /// <paramref name="maxBytes"/> gets 413.
    /// </summary>
    public static async Task<byte[]> ReadRawBodyAsync(this HttpContext http, int maxBytes)
    {
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = maxBytes;
        var body = await BufferAsync(http, maxBytes);
        return body.ToArray();
    }

    /// <summary>Reads the body into memory. Stops as soon as it has more than <paramref name="maxBytes"/>.</summary>
    internal static async Task<ReadOnlyMemory<byte>> BufferAsync(HttpContext http, int maxBytes)
    {
        // A request has no place while its body arrives, so slow clients cannot keep other requests out. The limits on
        // connections and on body bytes still apply to it.
        var hadPlace = Admission.ReleasePlace(http);

        using var body = new MemoryStream();
        var reader = http.Request.BodyReader;
        var isComplete = false;
        while (!isComplete && body.Length <= maxBytes)
        {
            var read = await reader.ReadAsync(http.RequestAborted);
            foreach (var segment in read.Buffer)
            {
                body.Write(segment.Span);
            }

            var length = read.Buffer.Length;
            isComplete = read.IsCompleted;
            reader.AdvanceTo(read.Buffer.End);
            Admission.CountBodyBytes(http, length);
        }

        if (hadPlace)
        {
            Admission.RetakePlace(http);
        }

        return body.GetBuffer().AsMemory(0, (int)body.Length);
    }
}
