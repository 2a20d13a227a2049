using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>
/// Erases and exports a buyer's data in the errors of webhooks. An error quotes the receiver's response, and that
/// response may repeat the event.
/// </summary>
public sealed class PersonalWebhookAttempts(IDbContextFactory<JournalDb> databases, Writer writer) : IPersonalStore
{
    public string Name => "webhookAttempts";

    public async Task EraseAsync(Buyer buyer, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var attempts = await AttemptsOf(db, buyer).ToListAsync(cancellation);
        await Task.WhenAll(attempts
            .Where(attempt => attempt.View.Error is not null)
            .Select(attempt => writer.WriteAsync(rows => EraseAttempt(rows, attempt), cancellation)));

        // A subscription does not know which order its last error was about, so every last error is erased.
        var failed = await db.Progress.Where(progress => progress.LastError != null).ToListAsync(cancellation);
        await Task.WhenAll(failed
            .Where(progress => progress.WithoutResponseBody() != progress)
            .Select(progress => writer.WriteAsync(rows => EraseLastError(rows, progress.Id), cancellation)));
    }

    public async Task<IReadOnlyList<object>> ExportAsync(Buyer buyer, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return [.. await AttemptsOf(db, buyer).Select(attempt => attempt.View).ToListAsync(cancellation)];
    }

    private static IQueryable<Attempt> AttemptsOf(JournalDb db, Buyer buyer) =>
        db.Attempts.Where(attempt => buyer.OrderIds.Contains(attempt.OrderId));

    /// <summary>A newer attempt may have overwritten the row since it was found. That one is left alone.</summary>
    private static Outcome EraseAttempt(IRows rows, Attempt found) => rows.With<Attempt>(found.Id, attempt =>
        attempt?.Number == found.Number ? new Outcome<Attempt>(attempt.WithoutResponseBody()) : Outcome.Nothing);

    private static Outcome EraseLastError(IRows rows, Guid id) => rows.With<Progress>(id, progress =>
        progress is null ? Outcome.Nothing : new Outcome<Progress>(progress.WithoutResponseBody()));
}
