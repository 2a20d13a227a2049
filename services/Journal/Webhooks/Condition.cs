using System.Text.Json;
using System.Text.RegularExpressions;
using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using Cel;
using static Cel.Internal.CelParser;

namespace Orderflow.Journal;

/// <summary>
/// A CEL expression over an event. The library checks only syntax and has no cost limit, so the tree is checked here:
/// what passes takes time in proportion to its own length times the size of the event.
/// </summary>
public sealed partial class Condition(string expression)
{
    public const int MaxLength = 500;
    private const int MaxDepth = 80;

    private static readonly string[] Fields = ["id", "source", "type", "subject", "time", "cursor", "causationid", "depth", "data"];
    private static readonly string[] Macros = ["exists", "exists_one", "all", "filter"];

    // Not `matches`, which backtracks without a limit, nor `map`, a chain of which doubles a value again and again.
    private static readonly string[] Functions = ["has", "size", "double", "int", "string", "timestamp", "duration", "contains", "startsWith", "endsWith"];

    private static readonly CloudEvent Sample = new(
        "1.0", Guid.Empty, "/orderflow/orders", "order.placed", Guid.Empty, DateTimeOffset.UnixEpoch, "application/json", "1", null, null, 0,
        JsonElement.Parse("""{"version":1,"total":"1.00","currency":"GBP","lines":[{"sku":"A","quantity":1,"unitPrice":"1.00"}]}"""));

    private readonly CelProgramDelegate _program = new CelEnvironment([], "").Compile(expression);

    public static string? ProblemWith(string expression)
    {
        try
        {
            return expression.Length > MaxLength ? $"Must have at most {MaxLength} characters."
                : HasStrayCharacters(expression) ? "Is not valid CEL: it has a stray character, such as a single = or an unclosed quote."
                : ProblemIn(new CelEnvironment([], "").Parse(expression), Fields, depth: 0) ?? new Condition(expression).ProblemOnSample();
        }
        catch (CelException error)
        {
            return $"Is not valid CEL: {error.Message}";
        }
    }

    /// <summary>An expression that fails on an event, as when the event lacks a field, does not match it.</summary>
    public bool Matches(CloudEvent candidate) => Evaluate(candidate) is true;

    /// <summary>The library's lexer skips what it cannot read, which would change the meaning silently.</summary>
    private static bool HasStrayCharacters(string expression) =>
        string.Concat(new Cel.Internal.CelLexer(new AntlrInputStream(expression), TextWriter.Null, TextWriter.Null).GetAllTokens().Select(token => token.Text)) != expression;

    private static string? ProblemIn(IParseTree node, string[] names, int depth) => node switch
    {
        _ when depth > MaxDepth => "Is nested too deeply.",
        CreateMessageContext => "Must not create a message.",
        MemberCallContext call when Macros.Contains(call.id.Text) =>
            !names.Contains("data") || !DataPath().IsMatch(call.member().GetText()) || call.args?.expr() is not [var item, var body] || item.GetText() == "data"
                ? $"Use {call.id.Text} on a list in data, and not inside another macro: data.lines.{call.id.Text}(line, line.quantity > 1)"
                : ProblemIn(call.member(), names, depth + 1) ?? ProblemIn(body, [.. names.Where(name => name != "data"), item.GetText()], depth + 1),
        MemberCallContext call when !Functions.Contains(call.id.Text) => Unknown(call.id.Text, [.. Functions, .. Macros]),
        IdentOrGlobalCallContext { op: not null } call when !Functions.Contains(call.id.Text) => Unknown(call.id.Text, Functions),
        IdentOrGlobalCallContext { op: null } name when !names.Contains(name.id.Text) => Unknown(name.id.Text, names),
        _ => Enumerable.Range(0, node.ChildCount).Select(child => ProblemIn(node.GetChild(child), names, depth + 1)).FirstOrDefault(problem => problem is not null),
    };

    private static string Unknown(string name, string[] known) => $"{name} is not known here. There are: {string.Join(", ", known)}.";

    private static object? Value(JsonElement json) => json.ValueKind switch
    {
        // A null counts as a missing field: the library would find `absent.field != 1` true.
        JsonValueKind.Object => json.EnumerateObject().Where(field => field.Value.ValueKind != JsonValueKind.Null).ToDictionary(field => field.Name, field => Value(field.Value)),
        JsonValueKind.Array => json.EnumerateArray().Select(Value).ToArray(),
        JsonValueKind.String => json.GetString(),
        JsonValueKind.Number => json.TryGetInt64(out var whole) ? (object)whole : json.GetDouble(),
        JsonValueKind.Null => null,
        _ => json.GetBoolean(),
    };

    [GeneratedRegex(@"^data(\.\w+)+\z")]
    private static partial Regex DataPath();

    /// <summary>Catches what would parse and then never match, above all money compared as if it were a number.</summary>
    private string? ProblemOnSample() => Evaluate(Sample) switch
    {
        string or long or double or System.Collections.ICollection => "Must be true or false for an event.",
        Exception error when error.GetBaseException() is CelNoSuchOverloadException { Message: var message } && message.Contains("System.String") && !message.Contains("NoSuchField") =>
            $"{message} Money is text: compare it as double(data.total).",
        _ => null,
    };

    private object? Evaluate(CloudEvent candidate)
    {
        try
        {
            return _program((Dictionary<string, object?>)Value(JsonSerializer.SerializeToElement(candidate, Json.Options))!);
        }
        catch (Exception error)
        {
            return error;
        }
    }
}
