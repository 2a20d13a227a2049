using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using CliWrap;

namespace Orderflow.Cli.Running;

/// <summary>Runs psql or pg_dump on a service's database.</summary>
internal delegate Command DatabaseTool(string tool, string database, params string[] arguments);

/// <summary>
/// Writes a folder with NAME.sql.gz for each database, and SHA256SUMS. The system keeps running, so each dump shows a
/// different moment. The Journal is dumped last, so that after a restore the other services can catch up from it.
/// </summary>
internal sealed class Backup(IReadOnlyList<string> databases, DatabaseTool tool)
{
    public const string Checksums = "SHA256SUMS";
    public const string Extension = ".sql.gz";

    private const string Journal = "journal";

    public static async Task<string> HashAsync(string path)
    {
        await using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(await SHA256.HashDataAsync(file));
    }

    public async Task MakeAsync(string folder, CancellationToken cancellation)
    {
        if (Path.Exists(folder))
        {
            throw new ToolException($"{folder} exists. Name a new folder.");
        }

        var unfinished = $"{folder}.unfinished.{RandomNumberGenerator.GetHexString(4)}";
        Folders.CreatePrivate(unfinished);
        try
        {
            var others = databases.Where(database => database != Journal);
            var sums = await Task.WhenAll(others.Select(database => DumpAsync(database, unfinished, cancellation)));
            await WaitForJournalAsync(cancellation);
            var journalSum = await DumpAsync(Journal, unfinished, cancellation);

            var checksums = string.Concat(sums) + journalSum;
            await Folders.WritePrivateAsync(Path.Combine(unfinished, Checksums), FileMode.CreateNew, checksums);
            Directory.Move(unfinished, folder);
            await SyncAsync(folder);
        }
        finally
        {
            Folders.Delete(unfinished);
        }
    }

    // The files are already on disk, but the folder's new name may not be. .NET has no call that flushes a folder.
    private static async Task SyncAsync(string folder)
    {
        if (!OperatingSystem.IsWindows())
        {
            await Programs.Call("sync", folder, Path.GetDirectoryName(folder)!)
                .ReadAsync("the backup may not be on disk");
        }
    }

    /// <summary>
    /// Waits until the Journal has recorded the events in the other dumps. Every ten seconds, if its queue is empty,
    /// the Journal stores the time in chassis_provenance.
    /// </summary>
    private async Task WaitForJournalAsync(CancellationToken cancellation)
    {
        var now = await QueryJournalAsync("SELECT extract(epoch FROM now())");

        // A backup is also made before an upgrade, and an older version does not have that table.
        if (await QueryJournalAsync("SELECT to_regclass('chassis_provenance')") is "")
        {
            await Task.Delay(Backlog.TwoRefreshes, cancellation);
            return;
        }

        async Task<bool> HasCaughtUpAsync() =>
            await QueryJournalAsync($"SELECT current_at > to_timestamp({now}) FROM chassis_provenance") is "t";

        if (!await Programs.WaitUntilAsync(seconds: 60, HasCaughtUpAsync, cancellation))
        {
            Console.Error.WriteLine("Warning: the Journal is stopped or behind. "
                + "A restore of this backup may list the newest orders as discrepancies.");
        }
    }

    private Task<string> QueryJournalAsync(string sql) => tool("psql", Journal, "-XAtq", "-c", sql)
        .ReadAsync("no backup was made, because the Journal's database cannot be read");

    /// <summary>Returns the dump's line for SHA256SUMS.</summary>
    private async Task<string> DumpAsync(string database, string folder, CancellationToken cancellation)
    {
        var path = Path.Combine(folder, database + Extension);
        await Folders.WritePrivateAsync(path, FileMode.CreateNew, async file =>
        {
            await using var compressed = new GZipStream(file, CompressionLevel.Optimal, leaveOpen: true);
            var errors = new StringBuilder();
            var result = await tool("pg_dump", database)
                .WithStandardOutputPipe(PipeTarget.ToStream(compressed, autoFlush: false))
                .WithStandardErrorPipe(PipeTarget.ToStringBuilder(errors))
                .ExecuteAsync(cancellation);
            if (!result.IsSuccess)
            {
                throw new ToolException($"no backup was made, because {database} could not be dumped: {errors}");
            }
        });
        return $"{await HashAsync(path)}  {Path.GetFileName(path)}\n";
    }
}
