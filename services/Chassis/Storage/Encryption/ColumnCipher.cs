using System.Text;

namespace Orderflow.Chassis;

/// <summary>
/// Encrypts and decrypts the values of one column. An encrypted value is <c>sealed1:</c>, the key's id, a colon, and
/// the cipher text. In a text column, the cipher text is base64. In a JSON column, that whole text is a JSON string.
/// A value without this header is clear text. So a column can hold both kinds, and never has to change its type.
/// </summary>
/// <param name="onlyTokens">Encrypts only the envelopes that contain a payment token.</param>
internal sealed class ColumnCipher(Keyring keys, bool isJson = false, bool onlyTokens = false)
{
    private const string Prefix = "sealed1:";

    private static readonly int HeaderLength = Prefix.Length + SecretKey.IdLength + 1;

    private readonly string _quote = isJson ? "\"" : "";

    private string Header => $"{Prefix}{keys.First.Id}:";

    /// <summary>An SQL condition for a text column: the value is clear text, or one of the keys decrypts it.</summary>
    /// <param name="ids">The SQL parameter that holds the keys' ids.</param>
    public static string CanDecryptSql(string column, string ids)
    {
        var keyId = $"substr({column}, {Prefix.Length + 1}, {SecretKey.IdLength})";
        return $"({column} NOT LIKE '{Prefix}%' OR {keyId} = ANY({ids}))";
    }

    // In both overloads, a clear value that looks encrypted gets a header even if no key is set. Decrypt would
    // otherwise misread it.
    public byte[] Encrypt(byte[] clear)
    {
        var needsEncryption = keys.First != SecretKey.None && (!onlyTokens || HasToken(clear));
        if (!needsEncryption && KeyIdOf(clear) is null)
        {
            return clear;
        }

        return [.. Encoding.ASCII.GetBytes(Header), .. keys.First.Encrypt(clear)];
    }

    public string Encrypt(string clear)
    {
        if (keys.First == SecretKey.None && KeyIdOf(clear) is null)
        {
            return clear;
        }

        var cipherText = keys.First.Encrypt(Encoding.UTF8.GetBytes(clear));
        return $"{_quote}{Header}{Convert.ToBase64String(cipherText)}{_quote}";
    }

    public byte[] Decrypt(byte[] stored) =>
        KeyIdOf(stored) is { } keyId ? keys.Find(keyId).Decrypt(stored.AsSpan(HeaderLength)) : stored;

    public string Decrypt(string stored)
    {
        if (KeyIdOf(stored) is not { } keyId)
        {
            return stored;
        }

        var key = keys.Find(keyId);
        var base64 = stored[(_quote.Length + HeaderLength)..^_quote.Length];
        return Encoding.UTF8.GetString(key.Decrypt(Convert.FromBase64String(base64)));
    }

    /// <summary>Encrypts a stored value with the first key. Returns the same object if nothing has to change.</summary>
    public object Reencrypt(object stored) => stored switch
    {
        byte[] bytes when KeyIdOf(bytes) != keys.First.Id => Encrypt(Decrypt(bytes)),
        string text when KeyIdOf(text) != keys.First.Id => Encrypt(Decrypt(text)),
        _ => stored,
    };

    private static bool HasToken(ReadOnlySpan<byte> envelope) =>
        envelope.IndexOf("\"paymentMethod\":\""u8) >= 0 || envelope.IndexOf("\"paymentCustomer\":\""u8) >= 0;

    private static string? KeyIdInHeader(ReadOnlySpan<char> text)
    {
        var hasHeader = text.Length >= HeaderLength && text.StartsWith(Prefix) && text[HeaderLength - 1] == ':';
        return hasHeader ? text.Slice(Prefix.Length, SecretKey.IdLength).ToString() : null;
    }

    private static string? KeyIdOf(byte[] stored)
    {
        var mayHaveHeader = stored.Length >= HeaderLength && stored[0] == Prefix[0];
        return mayHaveHeader ? KeyIdInHeader(Encoding.Latin1.GetString(stored, 0, HeaderLength)) : null;
    }

    private string? KeyIdOf(string stored) =>
        stored.StartsWith(_quote, StringComparison.Ordinal) ? KeyIdInHeader(stored.AsSpan(_quote.Length)) : null;
}
