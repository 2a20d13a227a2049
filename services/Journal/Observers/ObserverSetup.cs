namespace Orderflow.Journal;

public static class ObserverSetup
{
    /// <summary>Keeps the list of observers, and sends them replays and operators' commands.</summary>
    public static void AddObservers(this ServiceBuilder journal) => journal
        .Attend<ObserverStarted>(Observer.RecordStart)
        .Attend<ObserverStopped>(Observer.RecordStop)
        .Perform<SendHistory, ObserverMessenger>(concurrency: 1)
        .Perform<ReplayHistory, ObserverMessenger>()
        .Perform<SteerObserver, ObserverMessenger>();
}
