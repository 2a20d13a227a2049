namespace Orderflow.Cli.Running.Local;

/// <summary>The port that each plain process is to have, and the variable that moves it.</summary>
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

    /// <summary>Names every port that is wanted twice, or that another program has.</summary>
    public void Check(Func<string, int, bool> isOurs)
    {
        if (_ports.Values.GroupBy(wanted => wanted.Port).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new ToolException($"{string.Join(" and ", twice.Select(wanted => wanted.Variable))} are both {twice.Key}");
        }

        var taken = _ports.Where(wanted => TcpPorts.IsListening(wanted.Value.Port) && !isOurs(wanted.Key, wanted.Value.Port)).OrderBy(wanted => wanted.Value.Port)
            .Select(wanted => $"\n  port {wanted.Value.Port} ({wanted.Key}): free it, or choose another with {wanted.Value.Variable}");
        if (string.Concat(taken) is not "" and var list)
        {
            throw new ToolException($"another program is listening on{list}");
        }
    }
}
