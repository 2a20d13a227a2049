using System.IO.Compression;
using System.Text.RegularExpressions;
using CliWrap;

namespace Orderflow.Cli.Running;

/// <summary>Loads a <see cref="Backup"/>. It never overwrites existing data.</summary>
internal static partial class Restore
{
    /// <summary>Loads every database into servers that have no data and no messages.</summary>
    public static async Task AllAsync(Runner runner, string folder)
    {
        var names = await CheckAsync(folder);
        if (names.Except(runner.Home.Databases).FirstOrDefault() is { } unknown)
        {
            throw new ToolException($"the backup has the database {unknown}, which is not in deploy/services.txt");
        }

        await runner.StartStorageAsync();
        foreach (var database in runner.Home.Databases)
        {
            if (await runner.QueryAsync(database, "SELECT count(*) FROM pg_stat_user_tables") is not "0")
            {
                throw new ToolException($"the database {database} is not empty, and a restore overwrites nothing. "
                    + "To delete all data: orderflow reset");
            }
        }

        await Task.Delay(Backlog.TwoRefreshes);
        var backlog = await new Backlog(runner).DescribeAsync();
        if (backlog is not "")
        {
            throw new ToolException(
                $"messages that the backup knows nothing of wait in {backlog}. To delete all data: orderflow reset");
        }

        foreach (var name in names)
        {
            await LoadAsync(runner.OnDatabase, folder, name, "Do not start the services: reset, then restore again.");
        }

        Console.WriteLine($"Restored {string.Join(' ', names)}. "
            + "Start the services with `orderflow up` or `make up`, then read GET /discrepancies.");
    }

    /// <summary>Restores one service's database while the others run. The old one is kept, and renamed.</summary>
    public static async Task OneAsync(Runner runner, string folder, string name)
    {
        var names = await CheckAsync(folder);
        if (!names.Contains(name) || !runner.Home.Databases.Contains(name))
        {
            throw new ToolException($"the backup has no database of {name}");
        }

        await runner.StartStorageAsync();
        await runner.StopAsync(name);
        var replaced = $"{name}_replaced_{DateTime.UtcNow:yyyyMMddHHmmss}";
        await runner.QueryAsync("postgres", $"ALTER DATABASE {name} RENAME TO {replaced}");

        // This creates the database again, empty.
        await runner.StartStorageAsync();
        var advice = $"The service is stopped, and its database is kept as {replaced}.";
        await LoadAsync(runner.OnDatabase, folder, name, advice);
        await runner.StartAsync(name);
        Console.WriteLine($"Restored {name}. GET /discrepancies lists what it cannot know. "
            + $"Drop the database {replaced} when you no longer need it.");
    }

    public static async Task LoadAsync(DatabaseTool tool, string folder, string name, string advice)
    {
        var path = Path.Combine(folder, name + Backup.Extension);
        await using var dump = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        await tool("psql", name, "-Xq", "-v", "ON_ERROR_STOP=1", "--single-transaction", "-f", "-")
            .WithStandardInputPipe(PipeSource.FromStream(dump))
            .ReadAsync($"{name} could not be loaded. {advice}");
    }

    /// <summary>Checks every file against its checksum, and returns the names of the backup's databases.</summary>
    public static async Task<List<string>> CheckAsync(string folder)
    {
        var checksums = Path.Combine(folder, Backup.Checksums);
        if (!File.Exists(checksums))
        {
            throw new ToolException($"{folder} is not a backup: it has no {Backup.Checksums}");
        }

        // An empty list of checksums counts as one invalid line.
        var lines = await File.ReadAllLinesAsync(checksums);
        List<string> names = [];
        foreach (var entry in lines.DefaultIfEmpty("").Select(line => Entry().Match(line)))
        {
            if (!entry.Success)
            {
                throw Damaged(folder, Backup.Checksums);
            }

            var name = entry.Groups["name"].Value;
            var path = Path.Combine(folder, name + Backup.Extension);
            if (!File.Exists(path) || await Backup.HashAsync(path) != entry.Groups["hash"].Value)
            {
                throw Damaged(folder, name + Backup.Extension);
            }

            names.Add(name);
        }

        return names;
    }

    private static ToolException Damaged(string folder, string file) =>
        new($"the backup in {folder} is damaged: see {file}");

    [GeneratedRegex(@"^(?<hash>[0-9a-f]{64})  (?<name>\w+)\.sql\.gz$")]
    private static partial Regex Entry();
}
