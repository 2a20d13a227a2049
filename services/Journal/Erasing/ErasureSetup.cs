namespace Orderflow.Journal;

public static class ErasureSetup
{
    /// <summary>Tracks each erasure until all observers have confirmed it, and erases the Journal's own data.</summary>
    public static void AddErasing(this ServiceBuilder journal) => journal
        .Observe<BuyerErasurePostponed, Erasure>(Erasure.RecordOpenOrders)
        .Observe<BuyerErased, Erasure>(Erasure.RecordErasedOrders)
        .Attend<ErasureConfirmed>(Erasure.RecordConfirmation)
        .Attend<ErasureDelayed>(Erasure.RecordDelay)
        .Perform<CheckErasure, ErasureChecker>(concurrency: 4)
        .EraseFrom<PersonalHistory>()
        .EraseFrom<PersonalDeadLetters>()
        .EraseFrom<PersonalWebhookAttempts>();
}
