namespace Orderflow.Notifications;

/// <summary>A text message that is ready for the provider.</summary>
/// <param name="To">The phone number, in the international E.164 format.</param>
/// <param name="Since">No attempt to send this text was made before this time.</param>
/// <param name="Receipts">The provider's ids of the order's earlier texts.</param>
public sealed record OutgoingText(
    Guid OrderId, string To, string Body, DateTimeOffset Since, IReadOnlyList<string> Receipts);

public abstract record TextAnswer
{
    public sealed record Accepted(string Id) : TextAnswer;

    /// <summary>This text was refused permanently. The cause is not a setting that the shop could fix.</summary>
    public sealed record Refused(string Reason) : TextAnswer;

    /// <summary>The provider may or may not have accepted the text.</summary>
    public sealed record Unknown(string Reason) : TextAnswer;

    /// <summary>The shop's template is empty for this kind, or the buyer has been erased.</summary>
    public sealed record NothingToSend : TextAnswer;
}

public interface ITextProvider
{
    /// <summary>Sends the text unless an earlier attempt did. An exception means that this one sent nothing.</summary>
    Task<TextAnswer> SendAsync(OutgoingText text, CancellationToken cancellation);
}
