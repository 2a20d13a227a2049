using System.CommandLine;
using Orderflow.Cli.Running;

namespace Orderflow.Cli.Commands;

/// <summary>The options that every command accepts.</summary>
internal static class GlobalOptions
{
    public static Option<string?> Home { get; } = new("--home")
    {
        Description = "The folder that Orderflow runs from. "
            + "Default: ORDERFLOW_HOME, the checkout that you are in, or the tool's own",
        Recursive = true,
    };

    public static Option<string?> Url { get; } = new("--url")
    {
        Description = "Where the gateway listens, if not on this machine's usual port",
        Recursive = true,
    };

    public static Option<ushort> Wait { get; } = new("--wait")
    {
        Description = "Seconds to wait for the posted orders to finish",
        DefaultValueFactory = _ => 180,
        Recursive = true,
    };

    public static Home HomeOf(this ParseResult parsed) => Running.Home.Find(parsed.GetValue(Home));
}
