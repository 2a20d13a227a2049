using System.Text.Json;
using Cel;

namespace Orderflow.Journal;

/// <summary>A subscription's condition on events, written in CEL, the Common Expression Language.</summary>
public sealed class CelFilter(string expression)
{
    private static readonly CloudEvent SampleEvent = new(
        Specversion: "1.0",
        Id: Guid.Empty,
        Source: "/orderflow/orders",
        Type: "order.placed",
        Subject: Guid.Empty,
        Time: DateTimeOffset.UnixEpoch,
        Datacontenttype: "application/json",
        Cursor: "1",
        Causationid: null,
        Traceparent: null,
        Depth: 0,
        Data: JsonElement.Parse("""
            {"version":1,"total":"1.00","currency":"GBP","lines":[{"sku":"A","quantity":1,"unitPrice":"1.00"}]}
            """));

    private readonly CelProgramDelegate _program = new CelEnvironment([], "").Compile(expression);

    /// <summary>Says why an expression cannot be a filter, or returns null if it can.</summary>
    public static string? ProblemWith(string expression)
    {
        try
        {
            return CelLimits.ProblemWith(expression) ?? new CelFilter(expression).ProblemOnSampleEvent();
        }
        catch (CelException error)
        {
            return $"Is not valid CEL: {error.Message}";
        }
    }

    /// <summary>If the expression fails, for example on a missing field, the event does not match.</summary>
    public bool Matches(CloudEvent candidate) => Evaluate(candidate) is true;

    private static object? ToCelValue(JsonElement json) => json.ValueKind switch
    {
        // A null counts as a missing field. Otherwise the library would find `absent.field != 1` true.
        JsonValueKind.Object => json.EnumerateObject()
            .Where(field => field.Value.ValueKind != JsonValueKind.Null)
            .ToDictionary(field => field.Name, field => ToCelValue(field.Value)),
        JsonValueKind.Array => json.EnumerateArray().Select(ToCelValue).ToArray(),
        JsonValueKind.String => json.GetString(),
        JsonValueKind.Number => json.TryGetInt64(out var whole) ? (object)whole : json.GetDouble(),
        JsonValueKind.Null => null,
        _ => json.GetBoolean(),
    };

    /// <summary>Whether an operator or a function was given a string that it does not accept.</summary>
    private static bool IsMisuseOfString(Exception cause) => cause is CelNoSuchOverloadException
        && cause.Message.Contains("System.String")
        && !cause.Message.Contains("NoSuchField");

    /// <summary>Finds an expression that parses but never matches, such as money compared with a number.</summary>
    private string? ProblemOnSampleEvent() => Evaluate(SampleEvent) switch
    {
        string or long or double or System.Collections.ICollection => "Must be true or false for an event.",
        Exception error when IsMisuseOfString(error.GetBaseException()) =>
            $"{error.GetBaseException().Message} Money is text: compare it as double(data.total).",
        _ => null,
    };

    /// <summary>Returns the expression's value, or the exception that it has thrown.</summary>
    private object? Evaluate(CloudEvent candidate)
    {
        try
        {
            var json = JsonSerializer.SerializeToElement(candidate, Json.Options);
            var variables = (Dictionary<string, object?>)ToCelValue(json)!;
            return _program(variables);
        }
        catch (Exception error)
        {
            return error;
        }
    }
}
