using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

internal static class Health
{
    public static async Task<IResult> CheckAsync(Database database, ObserverLifecycle lifecycle, CancellationToken cancellation)
    {
        await using var db = database.Open();
        try
        {
            await db.Database.ExecuteSqlRawAsync("SELECT 1", cancellation);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            return Problems.Result(Problems.DatabaseAway);
        }

        return lifecycle.IsReady
            ? TypedResults.Ok(new { Status = "ready" })
            : Problems.Result(Problems.BrokerAway);
    }
}
