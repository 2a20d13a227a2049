using System.Threading.Channels;

namespace Orderflow.Peer;

/// <summary>
/// Writes the sandbox provider's ledger, apart from Billing's books. It stands for somebody else's system, so
/// it must cost the peer no more than it costs Orderflow: the entries that are waiting share a transaction.
/// </summary>
internal sealed class SandboxLedger(Books books) : BackgroundService
{
    private readonly Channel<Entry> _waiting = Channel.CreateUnbounded<Entry>(new() { SingleReader = true });

    public Task<Outcome> WriteAsync(Func<IRows, Outcome> decide, CancellationToken cancellation)
    {
        var entry = new Entry(new(decide, Cause.Command()), new(TaskCreationOptions.RunContinuationsAsynchronously));
        _waiting.Writer.TryWrite(entry);
        return entry.Written.Task.WaitAsync(cancellation);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (await _waiting.Reader.WaitToReadAsync(stoppingToken))
        {
            List<Entry> entries = [];
            while (_waiting.Reader.TryRead(out var entry))
            {
                entries.Add(entry);
            }

            try
            {
                foreach (var (entry, outcome) in entries.Zip(await books.CommitAsync(entries.ConvertAll(entry => entry.Decision))))
                {
                    entry.Written.SetResult(outcome);
                }
            }
            catch (Exception error)
            {
                entries.ForEach(entry => entry.Written.SetException(error));
            }
        }
    }

    private sealed record Entry(Decision Decision, TaskCompletionSource<Outcome> Written);
}
