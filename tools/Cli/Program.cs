using System.CommandLine;
using Orderflow.Cli;
using Orderflow.Cli.Api;
using Orderflow.Cli.Commands;
using Spectre.Console;

// Do not wrap lines that go to a file. A link that is wrapped cannot be opened.
if (Console.IsOutputRedirected)
{
    AnsiConsole.Profile.Width = 1000;
}

var root = new RootCommand("Runs Orderflow, and drives it through its public API")
{
    Options = { GlobalOptions.Home, GlobalOptions.Url, GlobalOptions.Wait },
};
Command[] commands = [.. RunCommands.All(), .. ApiCommands.All(), DevCommands.Group()];
foreach (var command in commands)
{
    root.Add(command);
}

try
{
    // Response files are turned off, because the name of a file to import may start with @.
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
