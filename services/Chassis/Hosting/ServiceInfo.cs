using System.Reflection;

namespace Orderflow.Chassis;

/// <summary>Who this service is, and what it hears. Its queue has its name.</summary>
internal sealed record ServiceInfo(string Name, Assembly Assembly)
{
    public List<Observation> Observations { get; } = [];
}
