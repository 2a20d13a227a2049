using System.Globalization;
using CliWrap;

namespace Orderflow.Cli.Running.Local;

internal sealed class Postgres(string folder) : Server(folder, "postgres")
{
    private const string Debian = "/usr/lib/postgresql";

    // PostgreSQL refuses to run as root, so this script runs a command as the owner of the data folder, $0.
    // That user may not be allowed into a parent folder such as /root. So root opens the data folder as descriptor 9,
    // through which the command reaches the data without passing through the parents.
    private const string AsOwner =
        """exec 9<"$0" setpriv --reuid "$(stat -c %u "$0")" --regid "$(stat -c %g "$0")" """
        + """--clear-groups "$@" -D /proc/self/fd/9""";

    private static readonly string[] Settings =
    [
        "listen_addresses=127.0.0.1", "unix_socket_directories=", "max_connections=600",
        "fsync=on", "synchronous_commit=on",
    ];

    public override string DebianPackage => "postgresql";

    public override bool HasData => Version is not null;

    public override bool IsInstalled => FindPrograms() is not null;

    private string? Version => Processes.TryRead(Path.Combine(Data, "PG_VERSION"));

    /// <summary>A command that runs psql or pg_dump. A <c>-d</c> in the arguments chooses the database.</summary>
    public Command Tool(string tool, params string[] arguments)
    {
        RequireRunning();
        string[] connection = ["-h", "127.0.0.1", "-p", $"{Daemon.Port}", "-U", Runner.Login];
        string[] defaults = tool == "psql" ? ["-X", "-d", "postgres"] : [];
        return Programs.Call(Program(tool), [.. connection, .. defaults, .. arguments])
            .WithVariables([new("PGPASSWORD", Runner.Login)]);
    }

    // This sends SIGINT. After SIGTERM, PostgreSQL would wait for every client to disconnect.
    public override Task StopAsync() => Daemon.StopAsync(Signals.Interrupt);

    protected override async Task LaunchAsync(int port)
    {
        if (!HasData)
        {
            await CreateDataAsync();
        }

        var options = Settings.SelectMany(setting => new[] { "-c", setting });
        var commandLine = WithDataFolder([Program("postgres"), "-p", $"{port}", .. options]);
        Daemon.Start(new Launch("/", commandLine, Settings: []), notInherited: []);
    }

    protected override Task<bool> IsReadyAsync(int port)
    {
        string[] arguments = ["-q", "-h", "127.0.0.1", "-p", $"{port}", "-U", Runner.Login, "-d", "postgres"];
        return Programs.Call(Program("pg_isready"), arguments).SucceedsAsync();
    }

    private async Task CreateDataAsync()
    {
        Folders.CreatePrivate(Data);
        if (Environment.IsPrivilegedProcess && !await Programs.Call("chown", "postgres:", Data).SucceedsAsync())
        {
            await Programs.Call("chown", "nobody:", Data).ReadAsync("there is no user to run PostgreSQL as");
        }

        string[] initdb =
        [
            Program("initdb"), "-U", Runner.Login, "--pwfile=/dev/stdin", "--auth=scram-sha-256", "--encoding=UTF8",
            OperatingSystem.IsLinux() ? "--locale=C.UTF-8" : "--locale=C",
        ];

        // A shell of the data's owner pipes the password in, because that user could not open a pipe that root made.
        var line = WithDataFolder(["sh", "-c", $"echo {Runner.Login} | \"$@\"", "sh", .. initdb]);
        await Programs.Call(line[0], line[1..]).WithWorkingDirectory("/").ReadAsync("initdb failed");
    }

    private string[] WithDataFolder(string[] line) =>
        Environment.IsPrivilegedProcess ? ["sh", "-c", AsOwner, Data, .. line] : [.. line, "-D", Data];

    private string Program(string name)
    {
        var programs = FindPrograms()
            ?? throw new ToolException($"PostgreSQL {Version} is not installed, and {Data} needs it. "
                + "Install it, or micromamba for 18, and run: orderflow up");
        return Path.Combine(programs, name);
    }

    // Only the major version that wrote the data can read it. New data gets the newest version.
    private string? FindPrograms()
    {
        var condaForge = Version switch
        {
            null => ServerBuilds.ForNewData,
            "18" => ServerBuilds.CondaForge,
            _ => null,
        };
        var prefix = condaForge ?? FindDebianVersion();
        return prefix is null ? null : Path.Combine(prefix, "bin");
    }

    private string? FindDebianVersion()
    {
        static double NumberOf(string path) =>
            double.TryParse(Path.GetFileName(path), CultureInfo.InvariantCulture, out var number) ? number : 0;

        var versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian, Version ?? "*") : [];
        return versions.Where(version => File.Exists(Path.Combine(version, "bin", "initdb"))).MaxBy(NumberOf);
    }
}
