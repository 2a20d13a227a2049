using System.Diagnostics.Metrics;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

/// <summary>A metric whose value has to be looked up, such as the age of the oldest event in the outbox.</summary>
internal sealed class PolledGauge(string name, string unit, Func<IServiceProvider, Task<double>> read)
{
    public Gauge<double> Gauge { get; } = Telemetry.Meter.CreateGauge<double>(name, unit);

    public static List<PolledGauge> OfEveryService() =>
    [
        new("orderflow.outbox.age", "s", OutboxAgeAsync),
        new("orderflow.outbox.set_aside", "{event}", CountSetAsideAsync),
        new("orderflow.calls.age", "s", CallsAgeAsync),
        new("orderflow.backlog", "{message}", CountBacklogAsync),
        new("orderflow.stalls", "{cause}", CountStallsAsync),
        new("orderflow.behind", "{database}", IsBehindAsync),
        new("orderflow.discrepancies", "{discrepancy}", CountDiscrepanciesAsync),
    ];

    public Task<double> ReadAsync(IServiceProvider services) => read(services);

    private static async Task<double> OutboxAgeAsync(IServiceProvider services)
    {
        await using var db = OpenDatabase(services);
        var oldest = await db.Outbox
            .OrderBy(message => message.Id)
            .Select(message => (DateTimeOffset?)message.CreatedAt)
            .FirstOrDefaultAsync();
        return SecondsSince(oldest, services);
    }

    private static async Task<double> CountSetAsideAsync(IServiceProvider services)
    {
        await using var db = OpenDatabase(services);
        return await db.Database.SqlQuery<long>($"SELECT count(*) AS \"Value\" FROM outbox_set_aside").SingleAsync();
    }

    private static async Task<double> CallsAgeAsync(IServiceProvider services)
    {
        await using var db = OpenDatabase(services);
        var oldest = await db.Intents
            .Where(intent => intent.Attempts > 0)
            .OrderBy(intent => intent.Id)
            .Select(intent => (DateTimeOffset?)intent.CreatedAt)
            .FirstOrDefaultAsync();
        return SecondsSince(oldest, services);
    }

    private static async Task<double> CountBacklogAsync(IServiceProvider services)
    {
        var queueName = services.GetRequiredService<ServiceInfo>().Name;
        var queue = await services.GetRequiredService<QueueInspector>().InspectAsync(queueName);
        return queue?.Messages ?? 0;
    }

    private static Task<double> CountStallsAsync(IServiceProvider services) =>
        Task.FromResult<double>(services.GetRequiredService<Stalls>().Found.Count);

    private static Task<double> IsBehindAsync(IServiceProvider services) =>
        Task.FromResult<double>(services.GetRequiredService<Database>().Gate.IsClosed ? 1 : 0);

    private static async Task<double> CountDiscrepanciesAsync(IServiceProvider services)
    {
        await using var db = OpenDatabase(services);
        return await db.Set<Discrepancy>().CountAsync(found => found.DismissedAt == null);
    }

    private static ChassisDb OpenDatabase(IServiceProvider services) =>
        services.GetRequiredService<Database>().OpenChassis();

    private static double SecondsSince(DateTimeOffset? time, IServiceProvider services)
    {
        var age = services.GetRequiredService<TimeProvider>().GetUtcNow() - time;
        return age?.TotalSeconds ?? 0;
    }
}
