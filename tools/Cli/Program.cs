using System.CommandLine;
using Orderflow.Cli;
using Orderflow.Cli.Api;
using Orderflow.Cli.Replay;
using Spectre.Console;

var url = new Option<string>("--url")
{
    Description = "Where the gateway listens",
    DefaultValueFactory = _ => "http://127.0.0.1:8080",
    Recursive = true,
};
var wait = new Option<ushort>("--wait")
{
    Description = "Seconds to wait for the posted orders to finish",
    DefaultValueFactory = _ => 180,
    Recursive = true,
};
var file = new Argument<string>("FILE") { Description = "An Online Retail CSV file" };
var dryRun = new Option<bool>("--dry-run") { Description = "Read the file and report on it, but post nothing" };

var demo = new Command("demo", "Post a few orders that end differently, and print each one's outcome");
demo.SetAction((parsed, _) => RunAsync(parsed, (api, patience) => Demo.RunAsync(api, AnsiConsole.Console, patience)));

var replay = new Command("replay", "Post a file of invoices as orders, then audit the books") { file, dryRun };
replay.SetAction((parsed, _) => RunAsync(parsed, async (api, patience) =>
{
    var invoices = InvoiceFile.Read(parsed.GetRequiredValue(file));
    ReplayReport.Describe(AnsiConsole.Console, invoices);
    return parsed.GetValue(dryRun) || await new Replayer(api, AnsiConsole.Console, patience).RunAsync(invoices);
}));

// A log file has no width, and a link that is folded cannot be followed.
if (Console.IsOutputRedirected)
{
    AnsiConsole.Profile.Width = 1000;
}

return await new RootCommand("Drives Orderflow through its public API") { demo, replay, url, wait }.Parse(args).InvokeAsync();

async Task<int> RunAsync(ParseResult parsed, Func<OrderflowClient, TimeSpan, Task<bool>> command)
{
    if (!Uri.TryCreate(parsed.GetValue(url), UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
    {
        Console.Error.WriteLine($"--url must look like http://127.0.0.1:8080, but it is '{parsed.GetValue(url)}'.");
        return 1;
    }

    var key = Environment.GetEnvironmentVariable("Access__Keys__Admin")
        ?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).FirstOrDefault();
    using var api = new OrderflowClient(address, key);
    try
    {
        return await command(api, TimeSpan.FromSeconds(parsed.GetValue(wait))) ? 0 : 1;
    }
    catch (Exception error) when (error is ApiException or InvalidDataException)
    {
        Console.Error.WriteLine(error.Message.Printable());
        return 1;
    }
}
