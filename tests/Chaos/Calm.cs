using Npgsql;

namespace Orderflow.Chaos;

/// <summary>No fault at all: the product's own audit must stay silent, until it has been through every order.</summary>
internal static class Calm
{
    public static async Task PlayAsync(Run run)
    {
        await using var journal = NpgsqlDataSource.Create(run.Stack.Databases["Journal"]);
        var trading = run.Shop.TradeAsync(perSecond: 60, atLeast: run.IsShort ? 300 : 10_000, Task.CompletedTask);
        var looks = 0;
        for (var giveUp = DateTime.UtcNow.AddMinutes(15); !trading.IsCompleted || !await HasAuditedAllAsync(journal); looks++, await Task.Delay(2000))
        {
            if (await run.World.Api.ListAsync<Discrepancy>("discrepancies") is [var first, ..])
            {
                await trading;
                throw new InvalidOperationException($"A healthy system lists {first}");
            }

            _ = DateTime.UtcNow < giveUp ? 0 : throw new TimeoutException("The auditor did not reach the end of the history.");
        }

        await trading;
        run.Remark = $"/discrepancies was empty at each of {looks} looks";
    }

    public static async Task<bool> HasAuditedAllAsync(NpgsqlDataSource journal)
    {
        await using var ask = journal.CreateCommand("SELECT audit_progress.cursor = head.cursor FROM audit_progress, head");
        return await ask.ExecuteScalarAsync() is true;
    }
}
