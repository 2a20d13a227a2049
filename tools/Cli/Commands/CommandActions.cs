using System.CommandLine;
using Orderflow.Cli.Running;

namespace Orderflow.Cli.Commands;

/// <summary>Sets what a command does. Each method returns the command, so that it can be used in a list.</summary>
internal static class CommandActions
{
    public static Command WithAction(this Command command, Func<ParseResult, Task> action)
    {
        command.SetAction((parsed, _) => action(parsed));
        return command;
    }

    /// <summary>Gives the action the runner in use: Docker Compose, or plain processes.</summary>
    public static Command WithRunner(this Command command, Func<Runner, ParseResult, Task> action) =>
        command.WithAction(async parsed =>
        {
            var runner = await Runner.ForAsync(parsed.HomeOf().Unpacked());
            await action(runner, parsed);
        });
}
