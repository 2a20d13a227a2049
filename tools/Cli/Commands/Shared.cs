using System.CommandLine;
using Orderflow.Cli.Running;

namespace Orderflow.Cli.Commands;

/// <summary>The options that may stand anywhere on the command line.</summary>
internal static class Shared
{
    public static Option<string?> Home { get; } = new("--home")
    {
        Description = "The folder that Orderflow runs from. Default: ORDERFLOW_HOME, the checkout that you are in, or the tool's own",
        Recursive = true,
    };

    public static Option<string?> Url { get; } = new("--url") { Description = "Where the gateway listens, if not on this machine's usual port", Recursive = true };

    public static Option<ushort> Wait { get; } = new("--wait")
    {
        Description = "Seconds to wait for the posted orders to finish",
        DefaultValueFactory = _ => 180,
        Recursive = true,
    };

    public static Home HomeOf(this ParseResult parsed) => Running.Home.Find(parsed.GetValue(Home));

    public static Command Does(this Command command, Func<ParseResult, Task> action)
    {
        command.SetAction((parsed, _) => action(parsed));
        return command;
    }

    public static Command Checks(this Command command, Func<ParseResult, Task<bool>> action)
    {
        command.SetAction(async (parsed, _) => await action(parsed) ? 0 : 1);
        return command;
    }
}
