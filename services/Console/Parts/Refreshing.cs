using Microsoft.AspNetCore.Components;

namespace Orderflow.Gateway.Console.Parts;

/// <summary>A component that refreshes after an event or an action, yet only a few times a second however many there are.</summary>
public abstract class Refreshing : ComponentBase, IDisposable
{
    protected static readonly TimeSpan PollEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Calm = TimeSpan.FromMilliseconds(400);

    private CancellationTokenSource? _run;

    [Inject]
    public Visitor Visitor { get; set; } = null!;

    /// <summary>The longest time between two refreshes. It has an end even with the stream, since a stock count makes no event.</summary>
    protected virtual TimeSpan Patience => Visitor.Feed is { IsConnected: true } ? TimeSpan.FromSeconds(15) : PollEvery;

    protected virtual bool FollowsEvents => true;

    public void Dispose()
    {
        _run?.Cancel();
        GC.SuppressFinalize(this);
    }

    protected override void OnInitialized() => Restart();

    protected void Restart()
    {
        _run?.Cancel();
        _run = new();
        _ = RunAsync(_run.Token);
    }

    protected virtual Task RefreshAsync(CancellationToken cancellation)
    {
        StateHasChanged();
        return Task.CompletedTask;
    }

    private async Task RunAsync(CancellationToken cancellation)
    {
        try
        {
            while (!cancellation.IsCancellationRequested)
            {
                // Taken before the refresh, so that a change during it is not missed.
                var acted = Visitor.Acted.Next;
                var heard = FollowsEvents ? Visitor.Feed?.NextAsync() : null;
                await RefreshAsync(cancellation);

                using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
                var due = Task.Delay(Patience, waiting.Token);
                await Task.WhenAny(acted, Task.Delay(Calm, waiting.Token));
                await Task.WhenAny(acted, heard ?? due, due);
                await waiting.CancelAsync();
            }
        }
        catch (Exception error)
        {
            if (!cancellation.IsCancellationRequested)
            {
                await DispatchExceptionAsync(error);
            }
        }
    }
}
