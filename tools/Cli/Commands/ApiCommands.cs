using System.CommandLine;
using Orderflow.Cli.Api;
using Orderflow.Cli.Replay;
using Orderflow.Cli.Running;
using Spectre.Console;

namespace Orderflow.Cli.Commands;

/// <summary>The commands that use only the public API. They work with any Orderflow, wherever it runs.</summary>
internal static class ApiCommands
{
    private static readonly QueryOption[] StockOptions =
    [
        new("--location", "location", "The one location to read"),
        new("--as-of", "asOf", "When the file was counted, with an offset"),
    ];

    private static readonly QueryOption[] OrderOptions =
    [
        new("--currency", "currency", "The currency of the orders that name none"),
    ];

    private static readonly QueryOption[] FileOptions =
    [
        new("--sheet", "sheet", "The workbook's sheet"),
        new("--encoding", "encoding", "Such as windows-1251"),
        new("--decimal", "decimal", "point or comma"),
    ];

    public static IEnumerable<Command> All() =>
    [
        new Command("demo", "Post a few orders that end differently, and print each one's outcome")
            .WithApi((api, parsed) => Demo.RunAsync(api, AnsiConsole.Console, TimeoutOf(parsed))),
        ReplayCommand(),
        new Command("import", "Import a CSV or .xlsx file")
        {
            ImportCommand("stock", StockOptions),
            ImportCommand("orders", OrderOptions),
        },
    ];

    private static Command ReplayCommand()
    {
        const string Description =
            "Post a file of invoices as orders and its credit notes as returns, then audit the books";
        var file = new Argument<string>("FILE") { Description = "An Online Retail CSV file" };
        var dryRun = new Option<bool>("--dry-run") { Description = "Read the file and report on it, but post nothing" };

        return new Command("replay", Description) { file, dryRun }.WithApi(async (api, parsed) =>
        {
            if (parsed.GetValue(file) is not { Length: > 0 } path)
            {
                throw new ToolException("name the CSV file: make replay FILE=orders.csv");
            }

            var invoices = InvoiceFile.Read(path);
            ReplayReport.Describe(AnsiConsole.Console, invoices);
            if (parsed.GetValue(dryRun))
            {
                return true;
            }

            return await new Replayer(api, AnsiConsole.Console, TimeoutOf(parsed)).RunAsync(invoices);
        });
    }

    private static Command ImportCommand(string kind, QueryOption[] ownOptions)
    {
        var file = new Argument<string>("FILE") { Description = "A CSV or .xlsx file" };
        var dryRun = new Option<bool>("--dry-run") { Description = "Show what would happen, but change nothing" };
        var partial = new Option<bool?>("--partial") { Description = "Take the good rows, and list the others" };
        var optionsByParameter = ownOptions.Concat(FileOptions).ToDictionary(
            option => option.Parameter,
            option => new Option<string?>(option.Name) { Description = option.Description });

        var command = new Command(kind, $"Import {kind}") { file, dryRun, partial };
        foreach (var option in optionsByParameter.Values)
        {
            command.Add(option);
        }

        return command.WithApi((api, parsed) =>
        {
            var query = optionsByParameter.ToDictionary(option => option.Key, option => parsed.GetValue(option.Value));
            query["dryRun"] = parsed.GetValue(dryRun) ? "true" : null;
            query["partial"] = parsed.GetValue(partial)?.ToString();
            return Import.RunAsync(api, AnsiConsole.Console, kind, parsed.GetRequiredValue(file), query);
        });
    }

    private static TimeSpan TimeoutOf(ParseResult parsed) => TimeSpan.FromSeconds(parsed.GetValue(GlobalOptions.Wait));

    /// <summary>Gives the action a client of the API. If the action returns false, the exit code is 1.</summary>
    private static Command WithApi(this Command command, Func<OrderflowClient, ParseResult, Task<bool>> action)
    {
        command.SetAction(async (parsed, _) =>
        {
            using var api = await ConnectAsync(parsed);
            return await action(api, parsed) ? 0 : 1;
        });
        return command;
    }

    private static async Task<OrderflowClient> ConnectAsync(ParseResult parsed)
    {
        var url = parsed.GetValue(GlobalOptions.Url);
        var keys = Variables.Get("Access__Keys__Admin");

        // The key in the home's .env file is sent only to that home's gateway, and never to an address from --url.
        if (url is null)
        {
            var home = parsed.HomeOf();
            url = $"http://127.0.0.1:{await GatewayPortAsync(home, parsed)}";
            keys ??= home.Secret("Access__Keys__Admin");
        }

        if (!Uri.TryCreate(url, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
        {
            throw new ApiException($"--url must look like http://127.0.0.1:8080, but it is '{url}'.");
        }

        var key = keys?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .FirstOrDefault();
        return new OrderflowClient(address, key);
    }

    private static async Task<int> GatewayPortAsync(Home home, ParseResult parsed)
    {
        var runner = await Runner.ForAsync(home);
        if (await runner.GatewayPortAsync() is { } port)
        {
            return port;
        }

        // If the user named a home, do not fall back to the usual port. Another system may be listening there.
        var isHomeNamed = (parsed.GetValue(GlobalOptions.Home) ?? Variables.Get("ORDERFLOW_HOME")) is not null;
        return isHomeNamed
            ? throw new ToolException($"the gateway is not running from {home.Root}. Run: orderflow up")
            : TcpPorts.Gateway;
    }

    /// <summary>An option whose value is sent as a query parameter.</summary>
    private sealed record QueryOption(string Name, string Parameter, string Description);
}
