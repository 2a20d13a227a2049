using System.CommandLine;
using Orderflow.Cli.Running;
using Orderflow.Cli.Running.Local;

namespace Orderflow.Cli.Commands;

/// <summary>What the Makefile, the Dockerfile and deploy/local/servers.sh call.</summary>
internal static class DevCommands
{
    private const string ServersUsage = """
        usage: servers.sh install
               servers.sh start postgres|rabbitmq DIR PORT
               servers.sh stop|kill postgres|rabbitmq DIR
               servers.sh psql|pg_dump|rabbitmqctl DIR ARGS...
        """;

    public static Command Group()
    {
        var output = new Option<string?>("--output") { Description = "Default: artifacts/packages" };
        var (service, name) = (new Argument<string>("SERVICE"), new Argument<string>("NAME"));
        var words = new Argument<string[]>("WORDS");
        var servers = new Command("servers", "Run private PostgreSQL and RabbitMQ instances") { words };
        servers.SetAction((parsed, _) => ServersAsync(parsed.HomeOf().Unpacked(), parsed.GetValue(words) ?? []));
        return new("dev", "For work on Orderflow itself")
        {
            new Command("publish", "Publish every program into artifacts/publish").Does(parsed => Builds.PublishAsync(parsed.HomeOf().Unpacked())),
            new Command("pack", "Build the NuGet packages") { output }.Does(parsed => Builds.PackAsync(parsed.HomeOf(), parsed.GetValue(output))),
            new Command("migration", "Add an EF Core migration to a service") { service, name }
                .Does(parsed => Builds.AddMigrationAsync(parsed.HomeOf(), parsed.GetRequiredValue(service), parsed.GetRequiredValue(name))),
            servers,
        };
    }

    private static async Task<int> ServersAsync(Home home, string[] words)
    {
        Server ServerOf(string kind, string folder) => Server.Of(kind, Path.GetFullPath(folder), Variables.Get("ORDERFLOW_JOIN"));
        switch (words)
        {
            case ["psql" or "pg_dump", var folder, .. var rest]:
                return await new Postgres(Path.GetFullPath(folder)).Tool(words[0], rest).AttachAsync();
            case ["rabbitmqctl", var folder, .. var rest]:
                return await new RabbitMq(Path.GetFullPath(folder)).Control(rest).AttachAsync();
        }

        await (words switch
        {
            ["install"] => ServerBuilds.InstallAsync(home.Root),
            ["start", "postgres" or "rabbitmq", var folder, var port] => ServerOf(words[1], folder).StartAsync(TcpPorts.Parse(port, "PORT")),
            ["stop", "postgres" or "rabbitmq", var folder] => ServerOf(words[1], folder).StopAsync(),
            ["kill", "postgres" or "rabbitmq", var folder] => ServerOf(words[1], folder).KillAsync(),
            _ => throw new ToolException(ServersUsage),
        });
        return 0;
    }
}
