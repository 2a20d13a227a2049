using System.CommandLine;
using Orderflow.Cli.Running;

namespace Orderflow.Cli.Commands;

/// <summary>The commands that add an observer to a running system: the user's own, or an example.</summary>
internal static class ObserverCommands
{
    public static Command Observe()
    {
        var project = new Argument<string>("PROJECT")
        {
            Description = "The observer's folder or project file",
            DefaultValueFactory = _ => ".",
        };
        var port = new Option<string>("--port")
        {
            Description = "The observer's own port",
            DefaultValueFactory = _ => "8091",
        };
        var print = new Option<bool>("--print-settings")
        {
            Description = "Create its database and print its settings, but do not run it",
        };

        const string Description = "Run your observer against the running system, until Ctrl+C";
        return new Command("observe", Description) { project, port, print }.WithAction(parsed => ObserveAsync(
            ObserverProject.At(parsed.GetRequiredValue(project)),
            TcpPorts.Parse(parsed.GetRequiredValue(port), "--port"),
            parsed.GetValue(GlobalOptions.Home),
            onlyPrint: parsed.GetValue(print)));
    }

    public static Command Loyalty() => new Command("loyalty", "Start the loyalty example beside the running system")
        .WithRunner((runner, _) => StartLoyaltyAsync(runner));

    public static Command Consumer() => new Command("consumer", "Run the plain MassTransit example until Ctrl+C")
        .WithRunner((runner, _) => runner.RunConsumerAsync());

    private static async Task ObserveAsync(ObserverProject observer, int port, string? givenHome, bool onlyPrint)
    {
        var runner = await RunningSystems.FindAsync(givenHome);
        observer.CheckName(runner.Home);
        if (!onlyPrint && TcpPorts.IsListening(port))
        {
            throw new ToolException($"port {port} is taken: free it, or choose another with --port");
        }

        var settings = await runner.PrepareObserverAsync(observer.Name, port);
        if (onlyPrint)
        {
            Console.WriteLine(string.Join('\n', settings.Select(setting => $"{setting.Key}={setting.Value}")));
            return;
        }

        Console.WriteLine($"Building {observer.Name}. It will answer at http://127.0.0.1:{port}, until Ctrl+C.");
        await runner.RunObserverAsync(observer, settings, port);
    }

    private static async Task StartLoyaltyAsync(Runner runner)
    {
        var url = $"http://127.0.0.1:{TcpPorts.Loyalty}/points?email=buyer@example.com";
        await runner.StartLoyaltyAsync();
        Console.WriteLine($"Loyalty is up. Read a buyer's points:\n  curl '{url}'");
    }
}
