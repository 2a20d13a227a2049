namespace Orderflow.Chassis;

/// <summary>
/// Stops a service's ordinary work. While the gate is closed, no event is handled, no command is accepted and no
/// outside call is made. Only Chassis's own housekeeping is committed.
/// </summary>
internal sealed class WorkGate
{
    private readonly Lock _lock = new();
    private TaskCompletionSource? _opening;

    public bool IsClosed => !Opened.IsCompleted;

    public Task Opened => _opening?.Task ?? Task.CompletedTask;

    /// <summary>How often it has been closed.</summary>
    public int Closings { get; private set; }

    public void Close()
    {
        lock (_lock)
        {
            Closings++;
            if (!IsClosed)
            {
                _opening = new(TaskCreationOptions.RunContinuationsAsynchronously);
            }
        }
    }

    /// <summary>Opens the gate, unless it has been closed again since the caller read <see cref="Closings"/>.</summary>
    public void Open(int closingsSeen, Action beforeOpening)
    {
        lock (_lock)
        {
            if (closingsSeen == Closings)
            {
                beforeOpening();
                _opening?.TrySetResult();
            }
        }
    }
}
