using System.Net;
using Orderflow.Cli.Api;
using Spectre.Console;

namespace Orderflow.Cli;

/// <summary>Sends a file to an import route, and tells what came of it.</summary>
internal static class Import
{
    private const int MaxBytes = 25 * 1024 * 1024;

    public static async Task<bool> RunAsync(OrderflowClient api, IAnsiConsole console, string kind, string path, Dictionary<string, string?> options)
    {
        var file = new FileInfo(path is "" ? "?" : path) switch
        {
            { Exists: false } => throw new InvalidDataException($"There is no file '{path}'."),
            { Length: > MaxBytes } => throw new InvalidDataException($"'{path}' is larger than 25 MiB. Split it."),
            _ => await File.ReadAllBytesAsync(path),
        };
        var query = string.Join('&', options.Where(option => option.Value is not null).Select(option => $"{option.Key}={Uri.EscapeDataString(option.Value!)}"));
        var reply = await api.PostAsync($"{kind}/imports?{query}", file);
        if (reply is { ContentType: "application/problem+json", Status: not (HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden) })
        {
            var problem = reply.Parse<Problem>();
            console.Say(problem.Detail, "red");
            console.SayList(problem.Errors is { Count: > 1 } errors ? [.. errors.Select(error => $"{error.Key}: {string.Join(' ', error.Value)}")] : []);
            console.Say(problem.Detail.Contains('?') ? "Here, an option such as ?decimal=comma is written --decimal comma." : "");
            return false;
        }

        var report = reply.Read<Report>();
        (int? Count, string What)[] counts =
            [(report.Created, "new"), (report.Updated, "updated"), (report.Unchanged, "unchanged"), (report.Cancelled, "cancelled"), (report.Skipped, "skipped")];
        console.Say($"{(report.DryRun ? "Dry run" : "Imported")}: {string.Join(", ", counts.Where(count => count.Count is not null).Select(count => $"{count.Count} {count.What}"))}.", "bold");
        foreach (var note in (report.SkippedRows ?? report.SkippedOrders ?? []).Concat(report.Remarks.Where(remark => !remark.Message!.StartsWith("Skipped:", StringComparison.Ordinal))).OrderBy(note => note.Row))
        {
            console.Say($"  Row {note.Row}: {note.Message ?? $"{note.Sku ?? note.Reference} is skipped. {note.Reason}".TrimStart()}");
        }

        return true;
    }

    private sealed record Problem(string Detail, Dictionary<string, string[]>? Errors);

    private sealed record Note(int Row, string? Sku, string? Reference, string? Reason, string? Message);

    private sealed record Report(bool DryRun, int Created, int? Updated, int Unchanged, int? Cancelled, int Skipped, Note[]? SkippedRows, Note[]? SkippedOrders, Note[] Remarks);
}
