using System.ComponentModel.DataAnnotations;
using System.Globalization;

namespace Orderflow.Journal;

public sealed record SubscribeRequest(
    [MaxLength(2000)] string Url,
    [MaxLength(TypePatterns.MaxPatterns)] string[]? Types = null,
    string? Filter = null,
    Payload? Payload = null,
    string? From = null) : ICheckedRequest
{
    public void Check(FieldErrors errors)
    {
        if (errors.AreSound("url") && !IsHttpWithoutLogin(Url))
        {
            errors.Add("url", "Must be an http or https URL with no user name or password.");
        }

        if (errors.AreSound("types") && Types is not null)
        {
            CheckPatterns(Types, errors);
        }

        if (Filter is not null && CelFilter.ProblemWith(Filter) is { } problem)
        {
            errors.Add("filter", problem);
        }

        var isCursor = long.TryParse(From, NumberStyles.None, CultureInfo.InvariantCulture, out _);
        if (From is not (null or "now" or "beginning") && !isCursor)
        {
            errors.Add("from", "Must be now, beginning or an event's cursor.");
        }
    }

    private static bool IsHttpWithoutLogin(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", UserInfo: "" };

    private static void CheckPatterns(string[] patterns, FieldErrors errors)
    {
        foreach (var (index, pattern) in patterns.Index())
        {
            if (TypePatterns.ProblemWith(pattern) is { } problem)
            {
                errors.Add($"types[{index}]", problem);
            }
        }
    }
}

public sealed record PauseRequest(bool Paused);

public sealed record SubscriptionReplayRequest(string? After = null);
