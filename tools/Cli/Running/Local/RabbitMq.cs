using CliWrap;

namespace Orderflow.Cli.Running.Local;

internal sealed class RabbitMq(string folder, string? joins = null) : Server(folder, "rabbitmq")
{
    private const string Debian = "/usr/lib/rabbitmq/bin";

    private readonly Daemon _portMapper = new(folder, "epmd");

    public override string DebianPackage => "rabbitmq-server";

    public override bool HasData => Directory.Exists(Path.Combine(Data, "data"));

    public override bool IsInstalled =>
        IsFromCondaForge ? ServerBuilds.CondaForge is not null : File.Exists(Path.Combine(Debian, "rabbitmq-server"));

    // RabbitMQ 4 cannot open the data of 3.10, so data stays with the build that made it.
    private bool IsFromCondaForge => HasData ? File.Exists(CondaForgeMark) : ServerBuilds.ForNewData is not null;

    private string CondaForgeMark => Path.Combine(Data, "from-conda-forge");

    private string NodeFile => Path.Combine(Folder, "node");

    /// <summary>Variables of the user's that are meant for another RabbitMQ or Erlang.</summary>
    private static IEnumerable<string> NotInherited =>
        Variables.Names().Where(name => name.Split('_')[0] is "RABBITMQ" or "ERL" || name == "XDG_CONFIG_HOME");

    public Command Control(params string[] arguments)
    {
        RequireRunning();
        return Programs.Call(Program("rabbitmqctl"), arguments)
            .WithWorkingDirectory(Data)
            .WithEnvironmentVariables(new Launch(Data, [], Settings()).Environment(NotInherited));
    }

    public override async Task StopAsync()
    {
        await Daemon.StopAsync();
        await _portMapper.StopAsync();
    }

    public override async Task KillAsync()
    {
        await Daemon.KillAsync();
        await _portMapper.StopAsync();
    }

    protected override async Task LaunchAsync(int port)
    {
        var server = Program("rabbitmq-server");
        await _portMapper.StopAsync();
        WriteConfiguration(port);
        if (joins is null)
        {
            _portMapper.Port = TcpPorts.Free(port);
            _portMapper.Start(new(Data, ["epmd", "-port", $"{_portMapper.Port}"], Settings()), NotInherited);
            await _portMapper.WaitUntilListeningAsync();
        }
        else
        {
            Join(joins, port);
        }

        // With RUNNING_UNDER_SYSTEMD the start script becomes the broker, so the recorded process is the one to kill.
        var settings = Settings();
        settings["RUNNING_UNDER_SYSTEMD"] = "true";
        settings["RABBITMQ_DIST_PORT"] = $"{TcpPorts.Free(port, _portMapper.Port!.Value)}";
        Daemon.Start(new(Data, [server], settings), NotInherited);
    }

    // The broker opens its listener last, once its queues are recovered.
    protected override Task<bool> IsReadyAsync(int port) => Task.FromResult(TcpPorts.IsListening(port));

    private void WriteConfiguration(int port)
    {
        Directory.CreateDirectory(Path.Combine(Data, "conf.d"));
        if (IsFromCondaForge)
        {
            File.WriteAllText(CondaForgeMark, "");
        }
        else
        {
            File.Delete(CondaForgeMark);
        }

        File.WriteAllText(Path.Combine(Data, "enabled_plugins"), "[].\n");
        File.WriteAllText(Path.Combine(Data, "rabbitmq-env.conf"), "");
        File.WriteAllLines(Path.Combine(Data, "rabbitmq.conf"),
        [
            $"listeners.tcp.1 = 127.0.0.1:{port}",
            $"default_user = {Runner.Login}",
            $"default_pass = {Runner.Login}",
        ]);
    }

    // The nodes of a cluster share the first one's port mapper and cookie.
    private void Join(string firstNode, int port)
    {
        File.WriteAllText(NodeFile, $"orderflow-{port}\n");
        _portMapper.Port = new Daemon(firstNode, "epmd").Port;
        File.Delete(Path.Combine(Data, ".erlang.cookie"));
        File.Copy(Path.Combine(firstNode, "rabbitmq", ".erlang.cookie"), Path.Combine(Data, ".erlang.cookie"));
        File.WriteAllLines(Path.Combine(Data, "conf.d", "cluster.conf"),
        [
            "cluster_formation.peer_discovery_backend = classic_config",
            "cluster_formation.classic_config.nodes.1 = orderflow@localhost",
        ]);
    }

    private string Program(string name)
    {
        if (!IsInstalled)
        {
            var source = IsFromCondaForge ? "conda-forge, through micromamba" : "Debian";
            throw new ToolException(
                $"the RabbitMQ that {Data} needs is not installed. It comes from {source}. Run: orderflow up");
        }

        var programs = IsFromCondaForge ? Path.Combine(ServerBuilds.CondaForge!, "lib", "rabbitmq", "sbin") : Debian;
        return Path.Combine(programs, name);
    }

    // Every path, port and cookie is the instance's own, so nothing in /etc/rabbitmq or on port 4369 is used.
    private SortedDictionary<string, string> Settings() => new()
    {
        ["PATH"] = $"{(IsFromCondaForge ? $"{ServerBuilds.CondaForge}/bin" : "/usr/bin")}:{Variables.Get("PATH")}",
        ["HOME"] = Data,
        ["LC_ALL"] = "C.UTF-8",
        ["RABBITMQ_NODENAME"] = $"{Processes.TryRead(NodeFile) ?? "orderflow"}@localhost",
        ["RABBITMQ_CONF_ENV_FILE"] = $"{Data}/rabbitmq-env.conf",
        ["RABBITMQ_CONFIG_FILE"] = $"{Data}/rabbitmq.conf",
        ["RABBITMQ_CONFIG_FILES"] = $"{Data}/conf.d",
        ["RABBITMQ_ADVANCED_CONFIG_FILE"] = $"{Data}/advanced.config",
        ["RABBITMQ_ENABLED_PLUGINS_FILE"] = $"{Data}/enabled_plugins",
        ["RABBITMQ_MNESIA_BASE"] = $"{Data}/data",
        ["RABBITMQ_LOG_BASE"] = $"{Data}/log",
        ["RABBITMQ_LOGS"] = "-",
        ["RABBITMQ_SCHEDULER_BIND_TYPE"] = "u",
        ["ERL_CRASH_DUMP"] = $"{Data}/erl_crash.dump",
        ["ERL_EPMD_ADDRESS"] = "127.0.0.1",
        ["ERL_EPMD_PORT"] = $"{_portMapper.Port}",
        ["ERL_FLAGS"] = "+sbwt none +sbwtdcpu none +sbwtdio none -start_epmd false "
            + "-kernel inet_dist_use_interface {127,0,0,1}",
    };
}
