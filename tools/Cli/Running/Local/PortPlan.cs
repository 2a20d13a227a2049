namespace Orderflow.Cli.Running.Local;

/// <summary>The port for each plain process, and the environment variable that changes that port.</summary>
internal sealed class PortPlan
{
    private readonly Dictionary<string, (int Port, string Variable)> _ports = new()
    {
        ["gateway"] = (TcpPorts.Gateway, "ORDERFLOW_PORT"),
        ["traces"] = (TcpPorts.Traces, "ORDERFLOW_TRACES_PORT"),
        ["mailbox"] = (TcpPorts.Mailbox, "ORDERFLOW_MAIL_PORT"),
    };

    public PortPlan(Home home)
    {
        var next = TcpPorts.From("ORDERFLOW_BASE_PORT", 18400);
        foreach (var name in (string[])["postgres", "rabbitmq", "smtp", "otlp", .. home.Databases])
        {
            var variable = $"ORDERFLOW_{name.ToUpperInvariant()}_PORT";
            _ports[name] = (TcpPorts.From(variable, next++), variable);
        }
    }

    public int this[string name] => _ports[name].Port;

    /// <summary>Throws if two parts want the same port, or if another program listens on one of the ports.</summary>
    public void Check(Func<string, int, bool> isOurs)
    {
        var conflict = _ports.Values.GroupBy(wanted => wanted.Port).FirstOrDefault(same => same.Count() > 1);
        if (conflict is not null)
        {
            var variables = string.Join(" and ", conflict.Select(wanted => wanted.Variable));
            throw new ToolException($"{variables} are both {conflict.Key}");
        }

        List<string> taken = [];
        foreach (var (name, (port, variable)) in _ports.OrderBy(wanted => wanted.Value.Port))
        {
            if (TcpPorts.IsListening(port) && !isOurs(name, port))
            {
                taken.Add($"  port {port} ({name}): free it, or choose another with {variable}");
            }
        }

        if (taken.Count > 0)
        {
            throw new ToolException($"another program is listening on\n{string.Join('\n', taken)}");
        }
    }
}
