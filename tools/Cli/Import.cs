using System.Net;
using Orderflow.Cli.Api;
using Spectre.Console;

namespace Orderflow.Cli;

/// <summary>Sends a file to an import route, and prints the result.</summary>
internal static class Import
{
    private const int MaxBytes = 25 * 1024 * 1024;

    // The server's messages name an option by its label in the web console. Each has another name here.
    private static readonly (string Label, string Option)[] OptionsByLabel =
    [
        ("\"Counted at\"", "--as-of"),
        ("\"Location\"", "--location"),
        ("\"Currency\"", "--currency"),
        ("\"Decimal mark\"", "--decimal"),
        ("\"Encoding\"", "--encoding"),
        ("\"Sheet\"", "--sheet"),
        ("\"Skip bad rows\"", "--partial"),
    ];

    public static async Task<bool> RunAsync(
        OrderflowClient api, IAnsiConsole console, string kind, string path, Dictionary<string, string?> options)
    {
        var file = await ReadFileAsync(path);
        var parameters = options
            .Where(option => option.Value is not null)
            .Select(option => $"{option.Key}={Uri.EscapeDataString(option.Value!)}");
        var reply = await api.PostAsync($"{kind}/imports?{string.Join('&', parameters)}", file);

        var isAccessDenied = reply.Status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden;
        if (reply.ContentType == "application/problem+json" && !isAccessDenied)
        {
            PrintProblem(console, reply.Parse<Problem>());
            return false;
        }

        var report = reply.Read<Report>();
        PrintCounts(console, report);
        PrintNotes(console, report);
        return true;
    }

    private static async Task<byte[]> ReadFileAsync(string path)
    {
        if (!File.Exists(path))
        {
            throw new InvalidDataException($"There is no file '{path}'.");
        }

        if (new FileInfo(path).Length > MaxBytes)
        {
            throw new InvalidDataException($"'{path}' is larger than 25 MiB. Split it.");
        }

        return await File.ReadAllBytesAsync(path);
    }

    private static void PrintProblem(IAnsiConsole console, Problem problem)
    {
        var errors = problem.Errors ?? [];
        console.Say(problem.Detail, "red");
        if (errors.Count > 1)
        {
            console.SayList([.. errors.Select(error => $"{error.Key}: {string.Join(' ', error.Value)}")]);
        }

        PrintOptionNames(console, [problem.Detail, .. errors.Values.SelectMany(messages => messages)]);
    }

    private static void PrintCounts(IAnsiConsole console, Report report)
    {
        (int? Count, string What)[] counts =
        [
            (report.Created, "new"),
            (report.Updated, "updated"),
            (report.Unchanged, "unchanged"),
            (report.Cancelled, "cancelled"),
            (report.Skipped, "skipped"),
        ];
        var texts = counts.Where(count => count.Count is not null).Select(count => $"{count.Count} {count.What}");
        console.Say($"{(report.DryRun ? "Dry run" : "Imported")}: {string.Join(", ", texts)}.", "bold");
    }

    private static void PrintNotes(IAnsiConsole console, Report report)
    {
        var skipped = report.SkippedRows ?? report.SkippedOrders ?? [];
        var remarks = report.Remarks.Where(remark => !remark.Message!.StartsWith("Skipped:", StringComparison.Ordinal));
        var notes = skipped.Concat(remarks).ToList();
        foreach (var note in notes.OrderBy(note => note.Row))
        {
            var message = note.Message ?? $"{note.Sku ?? note.Reference} is skipped. {note.Reason}".TrimStart();
            console.Say($"  Row {note.Row}: {message}");
        }

        PrintOptionNames(console, notes.ConvertAll(note => note.Message ?? note.Reason ?? ""));
    }

    private static void PrintOptionNames(IAnsiConsole console, List<string> messages)
    {
        foreach (var (label, option) in OptionsByLabel)
        {
            if (messages.Exists(message => message.Contains(label, StringComparison.Ordinal)))
            {
                console.Say($"Here, {label} is the option {option}.");
            }
        }
    }

    private sealed record Problem(string Detail, Dictionary<string, string[]>? Errors);

    private sealed record Note(int Row, string? Sku, string? Reference, string? Reason, string? Message);

    private sealed record Report(
        bool DryRun,
        int Created,
        int? Updated,
        int Unchanged,
        int? Cancelled,
        int Skipped,
        Note[]? SkippedRows,
        Note[]? SkippedOrders,
        Note[] Remarks);
}
