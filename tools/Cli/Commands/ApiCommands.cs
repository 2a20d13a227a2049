using System.CommandLine;
using Orderflow.Cli.Api;
using Orderflow.Cli.Replay;
using Orderflow.Cli.Running;
using Spectre.Console;

namespace Orderflow.Cli.Commands;

/// <summary>What goes through the public API alone, and so works on any Orderflow.</summary>
internal static class ApiCommands
{
    public static IEnumerable<Command> All() =>
    [
        new Command("demo", "Post a few orders that end differently, and print each one's outcome")
            .Calls((api, parsed) => Demo.RunAsync(api, AnsiConsole.Console, PatienceOf(parsed))),
        ReplayCommand(),
        new Command("import", "Import a CSV or .xlsx file")
        {
            ImportCommand("stock", ("--location", "location", "The one location to read"), ("--as-of", "asOf", "When the file was counted, with an offset")),
            ImportCommand("orders", ("--currency", "currency", "The currency of the orders that name none")),
        },
    ];

    private static Command ReplayCommand()
    {
        var file = new Argument<string>("FILE") { Description = "An Online Retail CSV file" };
        var dryRun = new Option<bool>("--dry-run") { Description = "Read the file and report on it, but post nothing" };
        return new Command("replay", "Post a file of invoices as orders and its credit notes as returns, then audit the books") { file, dryRun }.Calls(async (api, parsed) =>
        {
            var invoices = InvoiceFile.Read(parsed.GetValue(file) is { Length: > 0 } given ? given : throw new ToolException("name the CSV file: make replay FILE=orders.csv"));
            ReplayReport.Describe(AnsiConsole.Console, invoices);
            return parsed.GetValue(dryRun) || await new Replayer(api, AnsiConsole.Console, PatienceOf(parsed)).RunAsync(invoices);
        });
    }

    private static Command ImportCommand(string kind, params (string Option, string Parameter, string Description)[] own)
    {
        var file = new Argument<string>("FILE") { Description = "A CSV or .xlsx file" };
        var dryRun = new Option<bool>("--dry-run") { Description = "Show what would happen, but change nothing" };
        var partial = new Option<bool?>("--partial") { Description = "Take the good rows, and list the others" };
        var texts = own.Concat([("--sheet", "sheet", "The workbook's sheet"), ("--encoding", "encoding", "Such as windows-1251"), ("--decimal", "decimal", "point or comma")])
            .ToDictionary(text => text.Item2, text => new Option<string?>(text.Item1) { Description = text.Item3 });

        var command = new Command(kind, $"Import {kind}") { file, dryRun, partial };
        texts.Values.ToList().ForEach(command.Add);
        return command.Calls((api, parsed) =>
        {
            var query = texts.ToDictionary(text => text.Key, text => parsed.GetValue(text.Value));
            (query["dryRun"], query["partial"]) = (parsed.GetValue(dryRun) ? "true" : null, parsed.GetValue(partial)?.ToString());
            return Import.RunAsync(api, AnsiConsole.Console, kind, parsed.GetRequiredValue(file), query);
        });
    }

    private static TimeSpan PatienceOf(ParseResult parsed) => TimeSpan.FromSeconds(parsed.GetValue(Shared.Wait));

    // Whatever has the usual port is not the system that was named.
    private static async Task<int> PortOfAsync(Home home, ParseResult parsed) => await (await Runner.ForAsync(home)).GatewayPortAsync()
        ?? ((parsed.GetValue(Shared.Home) ?? Variables.Get("ORDERFLOW_HOME")) is null
            ? TcpPorts.Gateway
            : throw new ToolException($"the gateway is not running from {home.Root}. Run: orderflow up"));

    private static Command Calls(this Command command, Func<OrderflowClient, ParseResult, Task<bool>> action) => command.Checks(async parsed =>
    {
        // The home's own key goes only to the home's own gateway.
        var home = parsed.GetValue(Shared.Url) is null ? parsed.HomeOf() : null;
        var url = parsed.GetValue(Shared.Url) ?? $"http://127.0.0.1:{await PortOfAsync(home!, parsed)}";
        if (!Uri.TryCreate(url, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
        {
            throw new ApiException($"--url must look like http://127.0.0.1:8080, but it is '{url}'.");
        }

        var keys = Variables.Get("Access__Keys__Admin") ?? home?.Secret("Access__Keys__Admin");
        using var api = new OrderflowClient(address, keys?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).FirstOrDefault());
        return await action(api, parsed);
    });
}
