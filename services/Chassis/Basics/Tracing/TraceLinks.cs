using System.Diagnostics;

namespace Orderflow.Chassis;

/// <summary>Links into the trace viewer, from <c>Traces__UrlTemplate</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TraceLinks(IConfiguration configuration)
{
    private readonly string? _template = configuration["Traces:UrlTemplate"];

    public static string? IdOf(string? traceParent) =>
        ActivityContext.TryParse(traceParent, null, out var context) ? context.TraceId.ToHexString() : null;

    public string? UrlOf(string? traceId) => traceId is null || string.IsNullOrEmpty(_template)
        ? null
        : _template.Replace("{traceId}", traceId, StringComparison.Ordinal);
}
