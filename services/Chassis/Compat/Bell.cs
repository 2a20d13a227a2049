namespace Orderflow.Chassis;

/// <summary>The released name of <see cref="WakeSignal"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Bell
{
    private readonly WakeSignal _signal = new();

    public void Ring() => _signal.Wake();

    public Task WaitAsync(TimeSpan atMost, CancellationToken cancellation) => _signal.WaitAsync(atMost, cancellation);
}
