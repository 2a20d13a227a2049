using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>
/// Erases and exports a buyer's data in dead letters. An erased event can still be retried. A letter that is not an
/// event is discarded if it mentions the buyer.
/// </summary>
public sealed class PersonalDeadLetters(IDbContextFactory<JournalDb> databases, Writer writer, TraceLinks traces)
    : IPersonalStore
{
    public string Name => "deadLetters";

    public async Task EraseAsync(Buyer buyer, CancellationToken cancellation)
    {
        var letters = await FindAsync(buyer, cancellation);
        await Task.WhenAll(letters.Select(letter => writer.WriteAsync(rows => Erase(rows, letter.Id), cancellation)));
    }

    public async Task<IReadOnlyList<object>> ExportAsync(Buyer buyer, CancellationToken cancellation)
    {
        var letters = await FindAsync(buyer, cancellation);
        return [.. letters.Select(letter => DeadLetterView.Of(letter, traces))];
    }

    private static Outcome Erase(IRows rows, Guid id) =>
        rows.With<DeadLetter>(id, letter => letter?.Erase() ?? Outcome.Nothing);

    private async Task<List<DeadLetter>> FindAsync(Buyer buyer, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);

        // A letter that is not an event is found by its text. So even an address that a later order uses counts.
        var withAllEmails = buyer with { Emails = [.. buyer.Emails, .. buyer.EmailsInUse ?? []] };
        return await db.DeadLetters
            .Where(letter => letter.OrderId == null || buyer.OrderIds.Contains(letter.OrderId.Value))
            .AsAsyncEnumerable()
            .Where(letter => letter.IsAbout(withAllEmails))
            .ToListAsync(cancellation);
    }
}
