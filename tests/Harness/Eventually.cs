using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Orderflow.Cli.Api;

namespace Orderflow.Harness;

/// <summary>Waits for a condition. The limit is generous because it only decides when to call a test failed.</summary>
public static class Eventually
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    /// <summary>Reads until the value meets the condition, and returns it. An API that is not up yet is asked again.</summary>
    public static async Task<T> GetAsync<T>(
        Func<Task<T>> read, Func<T, bool> until, TimeSpan? patience = null, [CallerArgumentExpression(nameof(until))] string condition = "")
    {
        var clock = Stopwatch.StartNew();
        for (var pause = 20; ; pause = Math.Min(pause * 2, 250))
        {
            object? seen;
            try
            {
                var value = await read();
                if (until(value))
                {
                    return value;
                }

                seen = value;
            }
            catch (ApiException error)
            {
                seen = error.Message;
            }

            if (clock.Elapsed > (patience ?? Patience))
            {
                throw new TimeoutException($"Waited {clock.Elapsed.TotalSeconds:0} s for `{condition}`. Last seen: {JsonSerializer.Serialize(seen)}");
            }

            await Task.Delay(pause);
        }
    }

    public static Task TrueAsync(Func<Task<bool>> check, TimeSpan? patience = null, [CallerArgumentExpression(nameof(check))] string condition = "") =>
        GetAsync(check, met => met, patience, condition);
}
