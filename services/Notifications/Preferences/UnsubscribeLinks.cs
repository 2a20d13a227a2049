using System.Buffers.Text;
using System.Security.Cryptography;

namespace Orderflow.Notifications;

/// <summary>Made at the first start and kept in the database, so that every replica honours every link, for ever.</summary>
public sealed record SigningKey(string Id, byte[] Secret) : Row
{
    public override object Key => Id;
}

/// <summary>Signed links that mute one kind of mail. A link names an order, so that no address stands in a URL.</summary>
public sealed class UnsubscribeLinks(ShopSettings shop) : ISeed
{
    public const string Route = "/notifications/unsubscribe";
    private const string KeyName = "unsubscribe";
    private const int ClaimBytes = 17;
    private const int SignatureBytes = 16;

    private readonly SigningKey _fresh = new(KeyName, RandomNumberGenerator.GetBytes(32));
    private byte[] _secret = [];

    public Outcome Plant(IRows rows) => new Outcome<SigningKey>(rows.Find<SigningKey>(KeyName) ?? _fresh);

    public void Planted(Outcome committed) => _secret = ((SigningKey)committed.Rows[0]).Secret;

    /// <summary>Null unless the shop has said where buyers can reach the gateway.</summary>
    public string? UrlFor(Guid orderId, MailKind kind)
    {
        byte[] claim = [.. orderId.ToByteArray(), (byte)kind];
        return shop.PublicUrl is { } url ? $"{url.TrimEnd('/')}{Route}/{Base64Url.EncodeToString([.. claim, .. Sign(claim)])}" : null;
    }

    public (Guid OrderId, MailKind Kind)? Verify(string token) =>
        Base64Url.IsValid(token) && Base64Url.DecodeFromChars(token) is { Length: ClaimBytes + SignatureBytes } bytes
        && CryptographicOperations.FixedTimeEquals(Sign(bytes[..ClaimBytes]), bytes.AsSpan(ClaimBytes))
            ? (new Guid(bytes.AsSpan(0, 16)), (MailKind)bytes[16])
            : null;

    private byte[] Sign(byte[] claim) => HMACSHA256.HashData(_secret, claim)[..SignatureBytes];
}
