namespace Orderflow.Cli.Running.Local;

/// <summary>
/// Installs PostgreSQL, RabbitMQ and Mailpit from conda-forge. Without micromamba, it installs Debian's servers.
/// </summary>
internal static class ServerBuilds
{
    private static readonly string[] Packages = ["postgresql=18", "rabbitmq-server=4.2", "mailpit"];

    // Root runs PostgreSQL as another user, who cannot enter root's home.
    private static readonly string Prefix =
        Path.Combine(Environment.IsPrivilegedProcess ? "/opt/orderflow" : Home.UserFolder, "servers-18-4.2");

    private static readonly string Complete = Path.Combine(Prefix, "complete");

    /// <summary>The folder of conda-forge's builds, or null if they are not installed.</summary>
    public static string? CondaForge => File.Exists(Complete) ? Prefix : null;

    /// <summary>The same folder, or null if the user wants Debian's servers for new data.</summary>
    public static string? ForNewData => WantsDebian ? null : CondaForge;

    private static bool WantsDebian => Variables.Get("ORDERFLOW_SERVERS") switch
    {
        null or "conda-forge" => false,
        "debian" => true,
        var other => throw new ToolException($"ORDERFLOW_SERVERS must be conda-forge or debian, not '{other}'"),
    };

    /// <summary>Installs the servers that the data in a folder needs. With no folder, those for new data.</summary>
    public static async Task InstallAsync(string checkout, string? data = null)
    {
        data ??= Path.Combine(Path.GetTempPath(), Guid.NewGuid().ToString());
        if (OperatingSystem.IsWindows())
        {
            throw new ToolException(
                "no Docker engine answers, and on Windows Orderflow needs one. Start Docker, or run it in WSL");
        }

        Server[] servers = [new Postgres(data), new RabbitMq(data)];
        var canAddCondaForge = CondaForge is null && !WantsDebian && Programs.Find("micromamba") is not null;
        if (canAddCondaForge && servers.Any(server => !server.HasData || !server.IsInstalled))
        {
            await InstallFromCondaForgeAsync();
        }

        var missing = servers.Where(server => !server.IsInstalled).Select(server => server.DebianPackage).ToList();
        if (missing.Count > 0)
        {
            var script = Path.Combine(checkout, "deploy", "local", "install-packages.sh");
            await Programs.Call("bash", [script, .. missing])
                .ShowAsync($"{string.Join(" and ", missing)} could not be installed");
        }
    }

    private static async Task InstallFromCondaForgeAsync()
    {
        Console.Error.WriteLine($"Installing PostgreSQL, RabbitMQ and Mailpit from conda-forge into {Prefix}");
        Folders.Delete(Prefix);
        string[] options = ["--yes", "--quiet", "--prefix", Prefix, "--override-channels", "--channel", "conda-forge"];
        var exitCode = await Programs.Call("micromamba", ["create", .. options, .. Packages]).AttachAsync();
        if (exitCode == 0)
        {
            await File.WriteAllTextAsync(Complete, "");
        }
        else if (Variables.Get("ORDERFLOW_SERVERS") is not null)
        {
            throw new ToolException("micromamba could not install the servers");
        }
        else
        {
            Console.Error.WriteLine("micromamba could not install them. Trying Debian's packages.");
        }
    }
}
