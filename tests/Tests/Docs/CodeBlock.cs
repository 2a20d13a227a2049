using System.Text.RegularExpressions;

namespace Orderflow.Tests.Docs;

/// <summary>A fenced block of a Markdown page.</summary>
public sealed partial record CodeBlock(string Language, string Text)
{
    /// <summary>Its lines without their indentation, and without the blank ones.</summary>
    public string[] Lines => LinesOf(Text);

    public static List<CodeBlock> In(string page) =>
    [
        .. Fenced().Matches(File.ReadAllText(page))
            .Select(block => new CodeBlock(block.Groups["language"].Value, block.Groups["text"].Value)),
    ];

    public static string[] LinesOf(string text) =>
        text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    [GeneratedRegex(@"^```(?<language>\w*)\n(?<text>.*?)^```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fenced();
}
