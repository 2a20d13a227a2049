using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

/// <summary>Erases orders from what the service has stored, a few at a time, and then confirms each erasure.</summary>
internal sealed class Eraser(
    ServiceInfo service,
    PersonalRules rules,
    Database database,
    Writer writer,
    Broker broker,
    IServiceProvider services,
    TimeProvider time,
    ILogger<Eraser> log) : Loop(log)
{
    private const int AtOnce = 100;

    // A commit wakes the eraser. Polling only finds what a replica left when it died.
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan PollIntervalWhileDelayed = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan GatheringTime = TimeSpan.FromMilliseconds(250);

    private readonly KeptCopies _keptCopies = new(service, database);

    // These may wait for weeks, so the stores are not searched again at each check.
    private readonly HashSet<Guid> _delayed = [];

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var started = time.GetTimestamp();
        await using var db = database.OpenChassis();
        var due = db.Set<ErasedOrder>().Where(erased => erased.IsDue).OrderBy(erased => erased.Id);

        // An erasure commits together with its orders. Reading it first ensures that the next query sees them all.
        var erasures = await due.Where(erased => erased.Buyer != null).ToListAsync(stopping);
        var orders = await due.Where(erased => erased.Buyer == null).Take(AtOnce).ToListAsync(stopping);
        _delayed.IntersectWith(erasures.Select(erasure => erasure.Id));
        if (orders is not [] || erasures.Count > _delayed.Count)
        {
            // A decision that is under way may have found one of these orders not erased yet.
            await database.WaitForWritersAsync("chassis_erased");
        }

        if (orders is not [])
        {
            await EraseAsync(new([], [], [.. orders.Select(order => order.Id)]), stopping);
            await Task.WhenAll(orders.Select(order => MarkDoneAsync(order.Id, stopping)));
        }

        if (orders.Count == AtOnce)
        {
            // More orders wait. Pausing for as long as this step took leaves time for new orders.
            await Task.Delay(time.GetElapsedTime(started), time, stopping);
            return;
        }

        foreach (var erasure in erasures)
        {
            await TryToFinishAsync(erasure.Id, erasure.Buyer!, stopping);
        }

        await rules.ErasureIsDue.WaitAsync(_delayed.Count > 0 ? PollIntervalWhileDelayed : PollInterval, stopping);
        await Task.Delay(GatheringTime, time, stopping);
    }

    private async Task TryToFinishAsync(Guid erasureId, Buyer buyer, CancellationToken stopping)
    {
        var guard = services.GetService<IErasureGuard>();
        var delay = guard is null ? null : await guard.CheckAsync(erasureId, buyer, stopping);
        if (delay is null || !_delayed.Contains(erasureId))
        {
            // The erasure's own events name the buyer too, and are stored under its id.
            await EraseAsync(buyer with { OrderIds = [erasureId] }, stopping);
        }

        if (delay is not null)
        {
            _delayed.Add(erasureId);
            await broker.PublishControlAsync(new ErasureDelayed(service.Name, erasureId, delay));
            return;
        }

        // If no Journal has a queue, the confirmation is dropped. A Journal that comes back asks for it again.
        await broker.PublishControlAsync(new ErasureConfirmed(service.Name, erasureId));
        await MarkDoneAsync(erasureId, stopping);
    }

    private async Task EraseAsync(Buyer buyer, CancellationToken stopping)
    {
        foreach (var store in rules.Stores)
        {
            await store(services).EraseAsync(buyer, stopping);
        }

        await _keptCopies.EraseAsync(buyer.OrderIds, stopping);
    }

    private Task<Outcome> MarkDoneAsync(Guid id, CancellationToken stopping) => writer.WriteAsync(
        rows => rows.With<ErasedOrder>(id, _ => new Outcome<ErasedOrder>(new(id) { IsDue = false })), stopping);
}
