using System.Diagnostics;
using System.Globalization;

namespace Orderflow.Chassis;

/// <summary>Turns every failure into an RFC 9457 problem response that names its cause.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Problems
{
    public static IResult Result(Refusal refusal) => new ProblemResult(refusal);

    internal static async Task AnswerFailuresAsync(HttpContext http, RequestDelegate next)
    {
        Refusal? refusal;
        try
        {
            await next(http);
            var isErrorWithoutBody = http.Response is { HasStarted: false, StatusCode: >= 400, ContentType: null };
            refusal = isErrorWithoutBody ? ExplainStatus(http) : null;
        }
        catch (Exception error) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            refusal = ExplainException(error) ?? LogUnexpected(error, http);
        }

        if (refusal is not null)
        {
            await Result(refusal).ExecuteAsync(http);
        }
    }

    /// <summary>Returns null for an exception that is a bug.</summary>
    private static Refusal? ExplainException(Exception error) => error switch
    {
        RefusalException refused => refused.Refusal,
        BadHttpRequestException { StatusCode: StatusCodes.Status408RequestTimeout } => BodyDeadline.Missed,
        BadHttpRequestException bad => new(bad.StatusCode, bad.Message),
        MissingKeyException => new(StatusCodes.Status503ServiceUnavailable, error.Message),
        _ when Database.IsOutage(error) => Unavailable.Database,
        _ => null,
    };

    private static Refusal LogUnexpected(Exception error, HttpContext http)
    {
        http.RequestServices.GetRequiredService<ILogger<Refusal>>().LogError(error, "A request failed");
        return new(
            StatusCodes.Status500InternalServerError, "The service failed. Its log has the cause under this trace id.");
    }

    /// <summary>Routing and the gateway's proxy set only a status code, so the explanation is added here.</summary>
    private static Refusal ExplainStatus(HttpContext http) => http.Response.StatusCode switch
    {
        StatusCodes.Status404NotFound => Refusal.NotFound("There is no such route. /docs lists them all."),
        StatusCodes.Status405MethodNotAllowed => new(405, $"This route takes {http.Response.Headers.Allow}."),
        StatusCodes.Status408RequestTimeout => BodyDeadline.Missed,
        StatusCodes.Status413PayloadTooLarge => Admission.TooLarge,
        StatusCodes.Status415UnsupportedMediaType => JsonBody.WrongType,
        >= StatusCodes.Status502BadGateway and <= StatusCodes.Status504GatewayTimeout => new(
            StatusCodes.Status503ServiceUnavailable,
            "A service that this needs is not answering. Try again in a moment."),
        var status => new(status, "The request was refused."),
    };

    private sealed class ProblemResult(Refusal refusal) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext)
        {
            if (refusal.Status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
            {
                httpContext.Response.Headers.RetryAfter = "1";
            }

            if (refusal.Status >= StatusCodes.Status500InternalServerError)
            {
                Activity.Current?.Fail(refusal.Status.ToString(CultureInfo.InvariantCulture), reason: null);
            }

            Dictionary<string, object?> extensions = new() { ["traceId"] = Activity.Current?.TraceId.ToHexString() };
            if (refusal.Errors is not null)
            {
                extensions["errors"] = refusal.Errors;
            }

            var problem = TypedResults.Problem(refusal.Detail, statusCode: refusal.Status, extensions: extensions);
            return problem.ExecuteAsync(httpContext);
        }
    }
}
