using System.CommandLine;
using Orderflow.Cli.Running;
using Orderflow.Cli.Running.Local;

namespace Orderflow.Cli.Commands;

/// <summary>The commands that the Makefile, the Dockerfile and deploy/local/servers.sh call.</summary>
internal static class DevCommands
{
    private const string ServersUsage = """
        usage: servers.sh install
               servers.sh start postgres|rabbitmq DIR PORT
               servers.sh stop|kill postgres|rabbitmq DIR
               servers.sh psql|pg_dump|rabbitmqctl DIR ARGS...
        """;

    public static Command Group() => new("dev", "For work on Orderflow itself")
    {
        new Command("publish", "Publish every program into artifacts/publish")
            .WithAction(parsed => Builds.PublishAsync(parsed.HomeOf().Unpacked())),
        PackCommand(),
        MigrationCommand(),
        ServersCommand(),
    };

    private static Command PackCommand()
    {
        var output = new Option<string?>("--output") { Description = "Default: artifacts/packages" };
        return new Command("pack", "Build the NuGet packages") { output }
            .WithAction(parsed => Builds.PackAsync(parsed.HomeOf(), parsed.GetValue(output)));
    }

    private static Command MigrationCommand()
    {
        var service = new Argument<string>("SERVICE");
        var name = new Argument<string>("NAME");
        return new Command("migration", "Add an EF Core migration to a service") { service, name }.WithAction(parsed =>
            Builds.AddMigrationAsync(parsed.HomeOf(), parsed.GetRequiredValue(service), parsed.GetRequiredValue(name)));
    }

    private static Command ServersCommand()
    {
        var words = new Argument<string[]>("WORDS");
        var command = new Command("servers", "Run private PostgreSQL and RabbitMQ instances") { words };
        command.SetAction((parsed, _) => ServersAsync(parsed.HomeOf().Unpacked(), parsed.GetValue(words) ?? []));
        return command;
    }

    /// <summary>Returns the exit code.</summary>
    private static async Task<int> ServersAsync(Home home, string[] words)
    {
        switch (words)
        {
            case ["psql" or "pg_dump", var folder, .. var rest]:
                return await new Postgres(Path.GetFullPath(folder)).Tool(words[0], rest).AttachAsync();
            case ["rabbitmqctl", var folder, .. var rest]:
                return await new RabbitMq(Path.GetFullPath(folder)).Control(rest).AttachAsync();
            case ["install"]:
                await ServerBuilds.InstallAsync(home.Root);
                return 0;
            case ["start", "postgres" or "rabbitmq", var folder, var port]:
                await ServerOf(words[1], folder).StartAsync(TcpPorts.Parse(port, "PORT"));
                return 0;
            case ["stop", "postgres" or "rabbitmq", var folder]:
                await ServerOf(words[1], folder).StopAsync();
                return 0;
            case ["kill", "postgres" or "rabbitmq", var folder]:
                await ServerOf(words[1], folder).KillAsync();
                return 0;
            default:
                throw new ToolException(ServersUsage);
        }
    }

    private static Server ServerOf(string kind, string folder) =>
        Server.Of(kind, Path.GetFullPath(folder), Variables.Get("ORDERFLOW_JOIN"));
}
