using Spectre.Console;

namespace Orderflow.Cli;

/// <summary>Prints untrusted text, so that it is never read as markup or as an escape sequence.</summary>
internal static class Terminal
{
    public static string Printable(this string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public static void Say(this IAnsiConsole console, string text, string style = "default") =>
        console.MarkupLine($"[{style}]{Markup.Escape(text.Printable())}[/]");

    public static void SayList(this IAnsiConsole console, IReadOnlyCollection<string> items)
    {
        const int most = 40;
        foreach (var item in items.Take(most))
        {
            console.Say($"  {item}");
        }

        if (items.Count > most)
        {
            console.Say($"  and {items.Count - most} more");
        }
    }
}
