using System.Diagnostics;
using System.Net;
using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

public static class Settlement
{
    /// <summary>
    /// Returns the books once no service has work left on these orders, or as they stand when the
    /// patience runs out: the audit then names what is missing. <paramref name="progress"/> hears how many have settled.
    /// </summary>
    public static async Task<Books> WaitAsync(OrderflowClient api, IReadOnlyCollection<Guid> orderIds, TimeSpan patience, Action<int>? progress = null)
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            var started = clock.Elapsed;
            var books = await FetchAsync(api, () => clock.Elapsed < patience);
            var files = books.ByOrder();
            var settled = orderIds.Count(id => files.TryGetValue(id, out var file) && file.IsSettled());
            progress?.Invoke(settled);
            if (settled == orderIds.Count || clock.Elapsed >= patience)
            {
                return books;
            }

            // Reading large books is heavy, so leave the services at least as long for their own work.
            await Task.Delay(clock.Elapsed - started + TimeSpan.FromMilliseconds(200));
        }
    }

    // After a database's restart, a pooled connection may still be dead. The API then asks for the request again.
    private static async Task<Books> FetchAsync(OrderflowClient api, Func<bool> hasTime)
    {
        while (true)
        {
            try
            {
                return await Books.FetchAsync(api);
            }
            catch (ApiException error) when (error.Status == HttpStatusCode.ServiceUnavailable && hasTime())
            {
                await Task.Delay(TimeSpan.FromSeconds(1));
            }
        }
    }
}
