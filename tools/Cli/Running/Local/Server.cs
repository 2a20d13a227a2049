namespace Orderflow.Cli.Running.Local;

/// <summary>A private PostgreSQL or RabbitMQ. It listens only on loopback, and keeps its data in one folder.</summary>
internal abstract class Server(string folder, string name)
{
    public Daemon Daemon { get; } = new(folder, name);

    public abstract string DebianPackage { get; }

    public abstract bool HasData { get; }

    /// <summary>Whether a version is installed that can open this server's data.</summary>
    public abstract bool IsInstalled { get; }

    protected string Folder => folder;

    protected string Data => Path.Combine(folder, name);

    /// <summary>To form a cluster, give the folder of a running RabbitMQ as <paramref name="joins"/>.</summary>
    public static Server Of(string kind, string folder, string? joins = null) =>
        kind == "postgres" ? new Postgres(folder) : new RabbitMq(folder, joins);

    public async Task StartAsync(int port)
    {
        Directory.CreateDirectory(folder);
        if (Daemon.IsRunning && Daemon.Port != port)
        {
            await StopAsync();
        }

        try
        {
            if (!Daemon.IsRunning)
            {
                if (TcpPorts.IsListening(port))
                {
                    throw new ToolException($"port {port}, wanted for {name}, is taken");
                }

                Daemon.Port = port;
                await LaunchAsync(port);
            }

            await Daemon.WaitUntilAsync(() => IsReadyAsync(port));
        }
        catch
        {
            await KillAsync();
            throw;
        }
    }

    public abstract Task StopAsync();

    public virtual Task KillAsync() => Daemon.KillAsync();

    protected abstract Task LaunchAsync(int port);

    protected abstract Task<bool> IsReadyAsync(int port);

    protected void RequireRunning()
    {
        if (!Daemon.IsRunning)
        {
            throw new ToolException($"no {name} is running in {folder}");
        }
    }
}
