namespace Orderflow.Notifications;

/// <summary>One text message to the buyer. It has the same id as the <see cref="Mail"/> about the same event.</summary>
public sealed record TextMessage(string Id)
{
    public const string Suffix = ".sms";

    public MailStatus Status { get; init; }

    [Personal]
    public string? Error { get; init; }

    /// <summary>How many times staff have sent the text again.</summary>
    public int Resends { get; init; }

    /// <summary>How many attempts got no clear answer, so that the text may or may not have been sent.</summary>
    public int Doubts { get; init; }

    /// <summary>The text's id in the API and in events.</summary>
    public string PublicId(Guid orderId) => $"{orderId}.{Id}{Suffix}";
}

/// <summary>
/// The provider's id of a text that it accepted. It travels with the event as a note, so a restore can get it back.
/// </summary>
public sealed record TextReceipt(string Id);
