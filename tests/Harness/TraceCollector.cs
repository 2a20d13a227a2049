using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json.Serialization;
using Google.Protobuf;

namespace Orderflow.Harness;

/// <summary>A span. <c>Raw</c> is its whole encoding read as text, for finding what must not be in it.</summary>
public sealed record TraceSpan(string Service, string TraceId, string Id, string ParentId, string Name, [property: JsonIgnore] string Raw);

/// <summary>Receives traces as OTLP over HTTP, on loopback.</summary>
public sealed class TraceCollector : IAsyncDisposable
{
    private readonly ConcurrentQueue<ByteString> _unread = [];
    private readonly List<TraceSpan> _spans = [];
    private readonly HttpListener _listener = new();
    private readonly Task _serving;

    public TraceCollector()
    {
        _listener.Prefixes.Add($"{Url}/");
        _listener.Start();
        _serving = Task.Run(ServeAsync);
    }

    public string Url { get; } = $"http://127.0.0.1:{Ports.Free()}";

    /// <summary>Decodes only now, so that receiving costs a benchmark next to nothing.</summary>
    public IReadOnlyList<TraceSpan> Of(string traceId)
    {
        lock (_spans)
        {
            while (_unread.TryDequeue(out var request))
            {
                Store(request);
            }

            return _spans.FindAll(span => span.TraceId == traceId);
        }
    }

    public async ValueTask DisposeAsync()
    {
        _listener.Close();
        await _serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task ServeAsync()
    {
        while (_listener.IsListening)
        {
            var context = await _listener.GetContextAsync();
            try
            {
                using var response = context.Response;
                _unread.Enqueue(await ByteString.FromStreamAsync(context.Request.InputStream));
            }
            catch (Exception error) when (error is IOException or HttpListenerException)
            {
                // A service was killed in the middle of an export.
                context.Response.Abort();
            }
        }
    }

    // Five fields do not justify generated code, so this goes by the field numbers of OTLP's trace.proto.
    private void Store(ByteString request)
    {
        foreach (var resourceSpans in Fields(request)[1].Select(Fields))
        {
            var attributes = Fields(resourceSpans[1].Single())[1].Select(Fields);
            var serviceName = attributes.Single(attribute => attribute[1].Single().ToStringUtf8() == "service.name");
            var service = Fields(serviceName[2].Single())[1].Single().ToStringUtf8();
            foreach (var encoded in resourceSpans[2].SelectMany(scopeSpans => Fields(scopeSpans)[2]))
            {
                var span = Fields(encoded);
                string Hex(int field) => Convert.ToHexStringLower(span[field].FirstOrDefault(ByteString.Empty).Span);
                _spans.Add(new TraceSpan(service, Hex(1), Hex(2), Hex(4), span[5].Single().ToStringUtf8(), Encoding.UTF8.GetString(encoded.Span)));
            }
        }
    }

    /// <summary>The strings, bytes and nested messages of a message, by field number.</summary>
    private static ILookup<int, ByteString> Fields(ByteString message)
    {
        List<(int Number, ByteString Value)> fields = [];
        using var input = message.CreateCodedInput();
        while (input.ReadTag() is var tag and not 0)
        {
            if (WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited)
            {
                fields.Add((WireFormat.GetTagFieldNumber(tag), input.ReadBytes()));
            }
            else
            {
                input.SkipLastField();
            }
        }

        return fields.ToLookup(field => field.Number, field => field.Value);
    }
}
