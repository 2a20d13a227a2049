using CsCheck;
using Orderflow.Chassis;
using Orderflow.Contracts;

namespace Orderflow.Tests.Decisions;

/// <summary>A service's rows in memory, on which its decisions run with no database or broker.</summary>
internal sealed class Desk(params Row[] start) : IRows
{
    private readonly Dictionary<(Type, object), Row> _rows = start.ToDictionary(row => (row.GetType(), row.Key));

    public List<IEvent> Announced { get; } = [];

    public List<Intent> Intended { get; } = [];

    public TimeSpan TimePassed { get; set; }

    public DateTimeOffset Now => Clock.Now + TimePassed;

    public DateTimeOffset? LostUntil { get; init; }

    /// <summary>The kinds of the discrepancies that are listed.</summary>
    public string[] Listed => [.. All<Discrepancy>().Select(found => found.Kind).Order()];

    public IEnumerable<T> All<T>() => _rows.Values.OfType<T>();

    public T? Find<T>(object key) where T : Row => (T?)_rows.GetValueOrDefault((typeof(T), key));

    public void Apply(Outcome outcome)
    {
        foreach (var row in outcome.Rows)
        {
            _rows[(row.GetType(), row.Key)] = row;
        }

        foreach (var row in outcome.Removed)
        {
            _rows.Remove((row.GetType(), row.Key));
        }

        Announced.AddRange(outcome.Events);
        Intended.AddRange(outcome.Intents);
        foreach (var part in outcome.Parts)
        {
            Apply(part.Outcome);
        }
    }

    /// <summary>
    /// Plays the events in every order, each order many times over with repeats thrown in and with the answers to
    /// outside calls landing at any moment, twice as well. <paramref name="check"/> sees each end state.
    /// </summary>
    public static void InEveryOrder(
        IEvent[] events, Func<Desk, IEvent, Outcome> hear, Action<Desk> check, Func<Desk, Intent, Outcome>? answer = null, Row[]? start = null)
    {
        var noise = Gen.Int[0, 99].Array[0, 3].Array[events.Length + 1];
        var random = new PCG(1, 20_240_601);
        foreach (var order in Permutations(events))
        {
            for (var round = 0; round < 40; round++)
            {
                var (desk, extras) = (new Desk(start ?? []), noise.Generate(random, null, out _));
                for (var step = 0; step <= order.Length; step++)
                {
                    foreach (var pick in extras[step])
                    {
                        // A repeat of something heard already, or an answer to a call that was intended.
                        var choice = pick % Math.Max(1, step + desk.Intended.Count);
                        desk.Apply(step == 0 ? Outcome.Nothing : choice < step ? hear(desk, order[choice]) : answer!(desk, desk.Intended[choice - step]));
                    }

                    desk.Apply(step < order.Length ? hear(desk, order[step]) : Outcome.Nothing);
                }

                for (var call = 0; call < desk.Intended.Count; call++)
                {
                    desk.Apply(answer!(desk, desk.Intended[call]));
                }

                try
                {
                    check(desk);
                }
                catch (Xunit.Sdk.XunitException failure)
                {
                    Assert.Fail($"After {string.Join(", ", order.Select(fact => fact.GetType().Name))}, round {round}: {failure.Message}");
                }
            }
        }
    }

    private static IEnumerable<IEvent[]> Permutations(IEvent[] events) => events.Length <= 1
        ? [events]
        : events.SelectMany((first, index) => Permutations([.. events[..index], .. events[(index + 1)..]]).Select(rest => (IEvent[])[first, .. rest]));
}
