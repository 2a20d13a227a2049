using Microsoft.EntityFrameworkCore;

namespace Orderflow.Billing;

/// <summary>Starts the check of each payment whose <see cref="Payment.CheckAt"/> has passed.</summary>
public sealed class DueChecks(
    IDbContextFactory<BillingDb> databases, Writer writer, TimeProvider time, ILogger<DueChecks> log) : Loop(log)
{
    private const int BatchSize = 256;
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(5);

    protected override async Task StepAsync(CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        var now = time.GetUtcNow();
        var dueOrderIds = await db.Payments
            .Where(payment => payment.CheckAt <= now)
            .OrderBy(payment => payment.CheckAt)
            .Take(BatchSize)
            .Select(payment => payment.OrderId)
            .ToListAsync(stopping);

        await Task.WhenAll(dueOrderIds.Select(orderId => writer.WriteAsync(rows => Check(orderId, rows), stopping)));

        if (dueOrderIds.Count < BatchSize)
        {
            await Task.Delay(PollInterval, time, stopping);
        }
    }

    private static Outcome Check(Guid orderId, IRows rows) =>
        rows.With<Payment>(orderId, payment => payment?.CheckIfDue(rows) ?? Outcome.Nothing);
}
