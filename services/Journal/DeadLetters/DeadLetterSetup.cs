using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

public static class DeadLetterSetup
{
    /// <summary>Keeps the messages that observers have given up on, and sends them back for a retry.</summary>
    public static void AddDeadLetters(this ServiceBuilder journal) => journal
        .Attend<MessageParked>(DeadLetter.Store)
        .Perform<RetryMessage, ObserverMessenger>()
        .Measure<JournalDb>("orderflow.dead_letters", "{message}", db => db.DeadLetters.CountAsync());
}
