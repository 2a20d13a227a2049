using Microsoft.AspNetCore.Components;

namespace Orderflow.Gateway.Console.Parts;

/// <summary>
/// A component that refreshes after an event or an action. However many events come, it refreshes only a few times a
/// second.
/// </summary>
public abstract class RefreshingComponent : ComponentBase, IDisposable
{
    protected static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MinRefreshInterval = TimeSpan.FromMilliseconds(400);

    private CancellationTokenSource? _run;

    [Inject]
    public Visitor Visitor { get; set; } = null!;

    /// <summary>
    /// The longest time between two refreshes. It applies even while the event stream is connected, because some
    /// changes, such as a stock count, publish no event.
    /// </summary>
    protected virtual TimeSpan RefreshInterval =>
        Visitor.Feed is { IsConnected: true } ? TimeSpan.FromSeconds(15) : PollInterval;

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
                var nextEvent = FollowsEvents ? Visitor.Feed?.NextAsync() : null;
                await RefreshAsync(cancellation);

                using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
                var due = Task.Delay(RefreshInterval, waiting.Token);
                await Task.WhenAny(acted, Task.Delay(MinRefreshInterval, waiting.Token));
                await Task.WhenAny(acted, nextEvent ?? due, due);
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
