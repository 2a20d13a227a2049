using System.Diagnostics;
using Microsoft.AspNetCore.Http.Features;
using Yarp.ReverseProxy.Forwarder;

namespace Orderflow.Gateway;

public static class Forwarding
{
    public static void MapBackends(this IEndpointRouteBuilder app, Backends backends)
    {
        Forward(DiscrepancyList.Path + "/{**rest}", backends.Discrepancies);
        Forward(DataExports.Path, backends.Exports);
        Forward(UnsubscribePages.Route, backends.Unsubscribing);
        foreach (var backend in backends.All)
        {
            foreach (var route in backend.Routes)
            {
                Forward(route, backend.Invoker);
            }
        }

        void Forward(string route, HttpMessageInvoker invoker) =>
            app.MapForwarder(route, Backend.Origin, ForwarderRequestConfig.Empty, new PassThrough(), invoker);
    }

    /// <summary>Keeps the caller's Host header, and the exact path, because a SKU may contain "/" or "%".</summary>
    private sealed class PassThrough : HttpTransformer
    {
        private static readonly UriCreationOptions KeepPathAsItIs = new()
        {
            DangerousDisablePathAndQueryCanonicalization = true,
        };

        public override async ValueTask TransformRequestAsync(
            HttpContext httpContext,
            HttpRequestMessage proxyRequest,
            string destinationPrefix,
            CancellationToken cancellationToken)
        {
            await base.TransformRequestAsync(httpContext, proxyRequest, destinationPrefix, cancellationToken);
            if (Activity.Current is { } span)
            {
                proxyRequest.Headers.Remove("traceparent");
                proxyRequest.Headers.Add("traceparent", span.Id);
            }

            var target = httpContext.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
            if (target.StartsWith('/'))
            {
                proxyRequest.RequestUri = new(Backend.Origin + target, KeepPathAsItIs);
            }
        }

        public override ValueTask<bool> TransformResponseAsync(
            HttpContext httpContext, HttpResponseMessage? proxyResponse, CancellationToken cancellationToken)
        {
            // The gateway's span is the first of an order's trace. Only the answer says which order that is.
            var isPlacing = HttpMethods.IsPost(httpContext.Request.Method) && httpContext.Request.Path == "/orders";
            if (isPlacing && proxyResponse?.Headers.Location is { } order)
            {
                Activity.Current?.SetTag("order.id", Path.GetFileName(order.OriginalString));
            }

            return base.TransformResponseAsync(httpContext, proxyResponse, cancellationToken);
        }
    }
}
