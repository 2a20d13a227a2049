using System.CommandLine;
using Orderflow.Cli;
using Orderflow.Cli.Api;
using Orderflow.Cli.Commands;
using Spectre.Console;

// A log file has no width, and a link that is folded cannot be followed.
if (Console.IsOutputRedirected)
{
    AnsiConsole.Profile.Width = 1000;
}

var root = new RootCommand("Runs Orderflow, and drives it through its public API") { Options = { Shared.Home, Shared.Url, Shared.Wait } };
foreach (var command in (Command[])[.. RunCommands.All(), .. ApiCommands.All(), DevCommands.Group()])
{
    root.Add(command);
}

try
{
    // A file's name may start with @.
    return await root.Parse(args, new() { ResponseFileTokenReplacer = null })
        .InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception error) when (error is ApiException or InvalidDataException)
{
    Console.Error.WriteLine(error.Message.Printable());
    return 1;
}
catch (Exception error) when (error is ToolException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"orderflow: {error.Message}");
    return 1;
}
