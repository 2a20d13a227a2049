using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>Removes a subscription's previous secret once no request is signed with it any more.</summary>
public sealed class OldSecretRemover(
    IDbContextFactory<JournalDb> databases, Writer writer, TimeProvider time, ILogger<OldSecretRemover> log) : Loop(log)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(10);

    protected override async Task StepAsync(CancellationToken stopping)
    {
        foreach (var id in await FindExpiredAsync(time.GetUtcNow(), stopping))
        {
            await writer.WriteAsync(
                rows => rows.Find<Subscription>(id)?.DropOldSecret(rows.Now) ?? Outcome.Nothing, stopping);
        }

        await Task.Delay(Interval, time, stopping);
    }

    private async Task<List<Guid>> FindExpiredAsync(DateTimeOffset now, CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        return await db.Subscriptions
            .Where(subscription => subscription.OldSecretUntil <= now)
            .Select(subscription => subscription.Id)
            .ToListAsync(stopping);
    }
}
