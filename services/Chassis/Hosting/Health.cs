using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

internal static class Health
{
    public static async Task<IResult> CheckAsync(
        Database database, ObserverLifecycle lifecycle, Stalls stalls, CancellationToken cancellation)
    {
        await using var db = database.Open();
        try
        {
            await db.Database.ExecuteSqlRawAsync("SELECT 1", cancellation);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            return Problems.Result(Unavailable.Database);
        }

        if (!lifecycle.IsReady)
        {
            return Problems.Result(Unavailable.Broker);
        }

        if (database.Gate.IsClosed)
        {
            return Problems.Result(Unavailable.CatchingUp);
        }

        // A stalled service still answers 200. Taking it out of service would fix nothing, and would refuse orders.
        var status = stalls.Found is [] ? "ready" : "stalled";
        return TypedResults.Ok(new { Status = status, Stalled = stalls.Found.Select(stall => stall.Cause) });
    }
}
