using System.Text.RegularExpressions;
using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using Cel;
using static Cel.Internal.CelParser;

namespace Orderflow.Journal;

/// <summary>
/// Limits what a filter may cost. The CEL library checks only the syntax, so this class checks the parse tree. An
/// expression that passes takes time in proportion to its own length times the size of the event.
/// </summary>
internal static partial class CelLimits
{
    private const int MaxLength = 500;
    private const int MaxDepth = 80;

    private static readonly string[] EventFields =
        ["id", "source", "type", "subject", "time", "cursor", "causationid", "depth", "data"];

    // `map` is left out, because a chain of maps can double a value again and again.
    private static readonly string[] Macros = ["exists", "exists_one", "all", "filter"];

    // `matches` is left out, because its regular expression can backtrack without a limit.
    private static readonly string[] Functions =
        ["has", "size", "double", "int", "string", "timestamp", "duration", "contains", "startsWith", "endsWith"];

    /// <exception cref="CelException">The expression cannot be parsed.</exception>
    public static string? ProblemWith(string expression)
    {
        if (expression.Length > MaxLength)
        {
            return $"Must have at most {MaxLength} characters.";
        }

        if (HasStrayCharacters(expression))
        {
            return "Is not valid CEL: it has a stray character, such as a single = or an unclosed quote.";
        }

        return ProblemIn(new CelEnvironment([], "").Parse(expression), EventFields, depth: 0);
    }

    /// <summary>The library's lexer skips what it cannot read, which would change the meaning silently.</summary>
    private static bool HasStrayCharacters(string expression)
    {
        var lexer = new Cel.Internal.CelLexer(new AntlrInputStream(expression), TextWriter.Null, TextWriter.Null);
        return string.Concat(lexer.GetAllTokens().Select(token => token.Text)) != expression;
    }

    private static string? ProblemIn(IParseTree node, string[] variables, int depth) => node switch
    {
        _ when depth > MaxDepth => "Is nested too deeply.",
        CreateMessageContext => "Must not create a message.",
        MemberCallContext call when Macros.Contains(call.id.Text) =>
            ProblemInMacro(call, variables, depth),
        MemberCallContext call when !Functions.Contains(call.id.Text) =>
            UnknownName(call.id.Text, [.. Functions, .. Macros]),
        IdentOrGlobalCallContext { op: not null } call when !Functions.Contains(call.id.Text) =>
            UnknownName(call.id.Text, Functions),
        IdentOrGlobalCallContext { op: null } variable when !variables.Contains(variable.id.Text) =>
            UnknownName(variable.id.Text, variables),
        _ => Enumerable.Range(0, node.ChildCount)
            .Select(child => ProblemIn(node.GetChild(child), variables, depth + 1))
            .FirstOrDefault(problem => problem is not null),
    };

    /// <summary>A macro is a loop. Its body cannot see <c>data</c>, so no loop can be nested in it.</summary>
    private static string? ProblemInMacro(MemberCallContext call, string[] variables, int depth)
    {
        var loopsOverData = variables.Contains("data") && DataPath().IsMatch(call.member().GetText());
        if (!loopsOverData || call.args?.expr() is not [var item, var body] || item.GetText() == "data")
        {
            var macro = call.id.Text;
            return $"Use {macro} on a list in data, and not inside another macro: "
                + $"data.lines.{macro}(line, line.quantity > 1)";
        }

        string[] variablesInBody = [.. variables.Where(name => name != "data"), item.GetText()];
        return ProblemIn(call.member(), variables, depth + 1) ?? ProblemIn(body, variablesInBody, depth + 1);
    }

    private static string UnknownName(string name, string[] known) =>
        $"{name} is not known here. There are: {string.Join(", ", known)}.";

    [GeneratedRegex(@"^data(\.\w+)+\z")]
    private static partial Regex DataPath();
}
