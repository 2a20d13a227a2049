using System.Reflection;

namespace Orderflow.Chassis;

/// <summary>Who this service is, and what it hears. Its queue has its name.</summary>
internal sealed record ServiceInfo(string Name, Assembly Assembly)
{
    public List<Observation> Observations { get; } = [];

    public List<Control> Controls { get; } = [new Control<ObserverSteered>(ObserverState.Steer), new Control<QueueLost>((rows, _) => Republishing.Begin(rows))];

    public List<Reading> Readings { get; } = Reading.OfEveryService();

    public Action<Outcome>? AfterCommit { get; set; }

    /// <summary>True for an observer that joined after the first order, and asks for the history.</summary>
    public bool IsLate { get; set; }

    public ObserverStarted Started(bool wantsHistory) => new(Name, [.. Observations.Select(heard => heard.Type)], IsLate, wantsHistory, Clock.Now);
}
