namespace Orderflow.Cli.Running;

/// <summary>What is on its way between the services' databases. Each answer is empty if nothing is.</summary>
internal sealed class Backlog(Runner runner)
{
    /// <summary>RabbitMQ refreshes a quorum queue's count every five seconds, so a reading can be that old.</summary>
    public static readonly TimeSpan TwoRefreshes = TimeSpan.FromSeconds(11);

    private static readonly string[] Suffixes = ["", "_error", "_skipped", ".control", ".control_error", ".control_skipped"];

    /// <summary>Counts what consumers have in hand too.</summary>
    public async Task<string> InQueuesAsync(string? except = null)
    {
        var ours = runner.Home.Databases.SelectMany(name => Suffixes.Select(suffix => name + suffix)).Where(queue => queue != except).ToHashSet();
        var listing = await runner.RabbitMqControl("list_queues", "--silent", "name", "messages").ReadAsync("RabbitMQ did not list its queues");
        return string.Join(", ", listing.Split('\n').Select(line => line.Split('\t', StringSplitOptions.TrimEntries))
            .Where(row => ours.Contains(row[0]) && row is not [_, "0"]).Select(row => $"the queue {row[0]} ({row.ElementAtOrDefault(1)})"));
    }

    public async Task<string> AnywhereAsync()
    {
        foreach (var database in runner.Home.Databases)
        {
            if (await runner.QueryAsync(database, "SELECT count(*) FROM outbox") is not "0" and var waiting)
            {
                return $"the outbox of {database} ({waiting})";
            }
        }

        return await InQueuesAsync();
    }
}
