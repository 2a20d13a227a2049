using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Orderflow.Notifications;

/// <summary>
/// The key is created at the first start and stored in the database. So every replica accepts every link, for ever.
/// </summary>
public sealed record SigningKey(string Id, byte[] Secret) : Row
{
    public override object Key => Id;
}

/// <summary>What a link mutes. <c>Email</c> is the recipient, or null in a link from before version 1.2.</summary>
public sealed record UnsubscribeLink(Guid OrderId, MailKind Kind, string? Email);

/// <summary>
/// Links that mute one kind of mail. A token is the order's id and the kind, then a nonce, a tag and the recipient's
/// address. The address is encrypted, so that no log of URLs shows it.
/// </summary>
public sealed class UnsubscribeLinks(ShopSettings shop) : ISeed
{
    public const string Route = "/notifications/unsubscribe";
    private const string KeyName = "unsubscribe";
    private const int ClaimBytes = 17;
    private const int SignatureBytes = 16;
    private const int NonceBytes = 12;
    private const int TagBytes = 16;
    private const int TagStart = ClaimBytes + NonceBytes;
    private const int EmailStart = TagStart + TagBytes;

    private readonly SigningKey _newKey = new(KeyName, RandomNumberGenerator.GetBytes(32));
    private byte[] _secret = [];

    public Outcome Plant(IRows rows) => new Outcome<SigningKey>(rows.Find<SigningKey>(KeyName) ?? _newKey);

    public void Planted(Outcome committed) => _secret = ((SigningKey)committed.Rows[0]).Secret;

    /// <summary>Null unless <see cref="ShopSettings.PublicUrl"/> is set.</summary>
    public string? UrlFor(Guid orderId, MailKind kind, string email)
    {
        if (shop.PublicUrl is not { } url)
        {
            return null;
        }

        byte[] claim = [.. orderId.ToByteArray(), (byte)kind];
        var nonce = RandomNumberGenerator.GetBytes(NonceBytes);
        var address = Encoding.UTF8.GetBytes(email);
        var encrypted = new byte[address.Length];
        var tag = new byte[TagBytes];
        using var cipher = NewCipher();
        cipher.Encrypt(nonce, address, encrypted, tag, associatedData: claim);
        return $"{url.TrimEnd('/')}{Route}/{Base64Url.EncodeToString([.. claim, .. nonce, .. tag, .. encrypted])}";
    }

    /// <summary>Null for a token that is cut short or altered.</summary>
    public UnsubscribeLink? Verify(string token)
    {
        var bytes = Base64Url.IsValid(token) ? Base64Url.DecodeFromChars(token) : [];
        var email = bytes.Length > EmailStart ? Decrypt(bytes) : null;
        var isGenuine = email is not null || HasValidSignature(bytes);
        return isGenuine ? new(new Guid(bytes.AsSpan(0, 16)), (MailKind)bytes[16], email) : null;
    }

    private string? Decrypt(ReadOnlySpan<byte> token)
    {
        var address = new byte[token.Length - EmailStart];
        using var cipher = NewCipher();
        try
        {
            var nonce = token[ClaimBytes..TagStart];
            var tag = token[TagStart..EmailStart];
            cipher.Decrypt(nonce, token[EmailStart..], tag, address, associatedData: token[..ClaimBytes]);
            return Encoding.UTF8.GetString(address);
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }

    /// <summary>A link from before version 1.2 has a signature in place of the address.</summary>
    private bool HasValidSignature(ReadOnlySpan<byte> token)
    {
        if (token.Length != ClaimBytes + SignatureBytes)
        {
            return false;
        }

        var expected = HMACSHA256.HashData(_secret, token[..ClaimBytes]).AsSpan(0, SignatureBytes);
        return CryptographicOperations.FixedTimeEquals(expected, token[ClaimBytes..]);
    }

    private AesGcm NewCipher() => new(HKDF.Expand(HashAlgorithmName.SHA256, _secret, 32, [.. "address"u8]), TagBytes);
}
