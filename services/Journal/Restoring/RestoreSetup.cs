namespace Orderflow.Journal;

public static class RestoreSetup
{
    private const string AdviceForStaff =
        "Subscriptions, pauses and dead letters of that time are lost, and webhooks come again. "
        + "Check Subscriptions, the paused services in the Overview, and the erasures under Personal data.";

    /// <summary>Helps other services after a restore, and prepares the Journal after its own.</summary>
    public static void AddRestoring(this ServiceBuilder journal) => journal
        .Attend<StoriesWanted>(RestoreEventSender.AcceptRequest)
        .Perform<TellStories, RestoreEventSender>(concurrency: 2)
        .AfterRestore(AdviceForStaff, DecisionsAfterRestore);

    private static Task<IEnumerable<Func<IRows, Outcome>>> DecisionsAfterRestore(ServiceDb db, Gap gap)
    {
        IEnumerable<Func<IRows, Outcome>> decisions = [rows => HistoryHead.JumpAfterRestore(rows, gap.Until)];
        return Task.FromResult(decisions);
    }
}
