namespace Orderflow.Gateway.Console;

/// <summary>
/// The question that this tab is asking. The layout draws it, so no refresh of the page can remove it.
/// </summary>
public sealed class Questions
{
    public event Action? Changed;

    public OpenQuestion? Open { get; private set; }

    /// <summary>Returns whether the visitor has confirmed. While another question is open, the answer is no.</summary>
    public async Task<bool> AskAsync(string text)
    {
        if (Open is not null)
        {
            return false;
        }

        Open = new(text);
        Changed?.Invoke();
        var isConfirmed = await Open.Answer.Task;
        Open = null;
        Changed?.Invoke();
        return isConfirmed;
    }
}

public sealed class OpenQuestion(string text)
{
    public string Text => text;

    public TaskCompletionSource<bool> Answer { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}
