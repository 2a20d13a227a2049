namespace Orderflow.Cli.Running.Local;

/// <summary>Where PostgreSQL, RabbitMQ and Mailpit come from: conda-forge if micromamba is installed, else Debian's packages.</summary>
internal static class ServerBuilds
{
    private static readonly string[] Packages = ["postgresql=18", "rabbitmq-server=4.2", "mailpit"];

    // Root runs PostgreSQL as another user, who cannot enter root's home.
    private static readonly string Prefix = Path.Combine(Environment.IsPrivilegedProcess ? "/opt/orderflow" : Home.UserFolder, "servers-18-4.2");
    private static readonly string Complete = Path.Combine(Prefix, "complete");

    /// <summary>Null unless conda-forge's builds are installed.</summary>
    public static string? CondaForge => File.Exists(Complete) ? Prefix : null;

    /// <summary>The same, unless new data is to go to Debian's.</summary>
    public static string? ForNewData => WantsDebian ? null : CondaForge;

    private static bool WantsDebian => Variables.Get("ORDERFLOW_SERVERS") switch
    {
        null or "conda-forge" => false,
        "debian" => true,
        var other => throw new ToolException($"ORDERFLOW_SERVERS must be conda-forge or debian, not '{other}'"),
    };

    /// <summary>Installs what the data in a folder needs, or what new data does.</summary>
    public static async Task InstallAsync(string checkout, string? data = null)
    {
        data ??= Path.Combine(Path.GetTempPath(), Guid.NewGuid().ToString());
        if (OperatingSystem.IsWindows())
        {
            throw new ToolException("no Docker engine answers, and on Windows Orderflow needs one. Start Docker, or run it in WSL");
        }

        Server[] servers = [new Postgres(data), new RabbitMq(data)];
        if (CondaForge is null && !WantsDebian && Programs.Find("micromamba") is not null && !Array.TrueForAll(servers, server => server is { HasData: true, IsInstalled: true }))
        {
            await InstallFromCondaForgeAsync();
        }

        if (servers.Where(server => !server.IsInstalled).Select(server => server.DebianPackage).ToList() is [_, ..] missing)
        {
            await Programs.Call("bash", [Path.Combine(checkout, "deploy", "local", "install-packages.sh"), .. missing]).ShowAsync($"{string.Join(" and ", missing)} could not be installed");
        }
    }

    private static async Task InstallFromCondaForgeAsync()
    {
        Console.Error.WriteLine($"Installing PostgreSQL, RabbitMQ and Mailpit from conda-forge into {Prefix}");
        Folders.Delete(Prefix);
        if (await Programs.Call("micromamba", ["create", "--yes", "--quiet", "--prefix", Prefix, "--override-channels", "--channel", "conda-forge", .. Packages]).AttachAsync() == 0)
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
