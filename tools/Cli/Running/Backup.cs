using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using CliWrap;

namespace Orderflow.Cli.Running;

/// <summary>
/// A folder with NAME.sql.gz for each database, and SHA256SUMS. The databases agree with each other only while nothing
/// runs and no message lies in a queue between them.
/// </summary>
internal sealed class Backup(Runner runner)
{
    public const string Checksums = "SHA256SUMS";
    public const string Extension = ".sql.gz";

    private readonly Backlog _backlog = new(runner);
    private readonly List<string> _stopped = [];

    public static async Task<string> HashAsync(string path)
    {
        await using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(await SHA256.HashDataAsync(file));
    }

    public async Task MakeAsync(string folder)
    {
        if (Path.Exists(folder))
        {
            throw new ToolException($"{folder} exists. Name a new folder.");
        }

        foreach (var part in runner.Home.Databases.Concat(["postgres", "rabbitmq", "gateway"]))
        {
            if (!await runner.IsUpAsync(part))
            {
                throw new ToolException($"{part} is not running, and a backup needs every part. Run: orderflow up");
            }
        }

        // An interrupted backup must not leave the shop closed.
        using var interrupted = new CancellationTokenSource();
        var signals = Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP], kind => PosixSignalRegistration.Create(kind, signal =>
        {
            signal.Cancel = true;
            interrupted.Cancel();
        }));
        var unfinished = $"{folder}.unfinished.{RandomNumberGenerator.GetHexString(4)}";
        Folders.CreatePrivate(unfinished);
        try
        {
            await PauseAndDumpAsync(unfinished, interrupted.Token);
            Directory.Move(unfinished, folder);
            await SyncAsync(folder);
            Console.WriteLine($"The backup is in {folder}");
        }
        catch (OperationCanceledException)
        {
            throw new ToolException("interrupted: no backup was made");
        }
        finally
        {
            Console.WriteLine("Starting the services again");
            await Task.WhenAll(_stopped.Select(runner.StartAsync));
            Folders.Delete(unfinished);
            Array.ForEach(signals, signal => signal.Dispose());
        }
    }

    // The files are on disk, and .NET has no call that puts a folder's new name there.
    private static Task SyncAsync(string folder) =>
        OperatingSystem.IsWindows() ? Task.CompletedTask : Programs.Call("sync", folder, Path.GetDirectoryName(folder)!).ReadAsync("the backup may not be on disk");

    private static async Task RequireEmptyAsync(int seconds, Func<Task<string>> look, CancellationToken cancellation)
    {
        var busy = "";
        if (!await Programs.WaitUntilAsync(seconds, async () => (busy = await look()) is "", cancellation))
        {
            throw new ToolException($"no backup was made, because it would lack what waits in {busy}. See docs/operations.md");
        }
    }

    private async Task PauseAndDumpAsync(string folder, CancellationToken cancellation)
    {
        Console.WriteLine("Closing the gateway, and waiting for the messages in flight");
        await PauseAsync("gateway");
        await RequireEmptyAsync(120, () => StaysEmptyAsync(cancellation), cancellation);

        // The Journal stops last, to take in what the others say as they stop, dead letters included.
        await PauseAsync([.. runner.Home.Databases.Except(["journal"])]);
        await Task.Delay(Backlog.TwoRefreshes, cancellation);
        await RequireEmptyAsync(20, () => _backlog.InQueuesAsync(), cancellation);
        await PauseAsync("journal");

        Console.WriteLine("Dumping the databases");
        var sums = new StringBuilder();
        foreach (var database in runner.Home.Databases)
        {
            var path = Path.Combine(folder, database + Extension);
            await Folders.WritePrivateAsync(path, FileMode.CreateNew, file => DumpAsync(database, file, cancellation));
            sums.Append(await HashAsync(path)).Append("  ").Append(Path.GetFileName(path)).Append('\n');
        }

        // All that can have reached journal.control since is the Journal's own notice that it stops.
        await Task.Delay(Backlog.TwoRefreshes, cancellation);
        await RequireEmptyAsync(0, () => _backlog.InQueuesAsync(except: "journal.control"), cancellation);
        await Folders.WritePrivateAsync(Path.Combine(folder, Checksums), FileMode.CreateNew, sums.ToString());
    }

    private async Task<string> StaysEmptyAsync(CancellationToken cancellation)
    {
        if (await _backlog.AnywhereAsync() is not "" and var busy)
        {
            return busy;
        }

        await Task.Delay(TimeSpan.FromSeconds(6), cancellation);
        return await _backlog.AnywhereAsync();
    }

    private async Task DumpAsync(string database, Stream file, CancellationToken cancellation)
    {
        await using var packed = new GZipStream(file, CompressionLevel.Optimal, leaveOpen: true);
        var errors = new StringBuilder();
        var dump = runner.PostgresTool("pg_dump", database).WithStandardOutputPipe(PipeTarget.ToStream(packed, autoFlush: false)).WithStandardErrorPipe(PipeTarget.ToStringBuilder(errors));
        if (!(await dump.ExecuteAsync(cancellation)).IsSuccess)
        {
            throw new ToolException($"no backup was made, because {database} could not be dumped: {errors}");
        }
    }

    private Task PauseAsync(params string[] parts)
    {
        _stopped.AddRange(parts);
        return Task.WhenAll(parts.Select(runner.StopAsync));
    }
}
