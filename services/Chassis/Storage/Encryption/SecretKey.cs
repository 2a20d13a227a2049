using System.Security.Cryptography;
using System.Text;

namespace Orderflow.Chassis;

/// <summary>One key for AES-256-GCM. Its id is stored with each value, and reveals nothing about the key.</summary>
internal sealed class SecretKey
{
    /// <summary>The length of an id in hex digits.</summary>
    public const int IdLength = 16;

    private const int KeySize = 32;
    private const int NonceSize = 12;
    private const int TagSize = 16;
    private const int CipherTextStart = NonceSize + TagSize;

    private readonly byte[]? _key;

    private SecretKey(string id, byte[]? key)
    {
        Id = id;
        _key = key;
    }

    /// <summary>Stands for clear text, so that turning encryption on or off is a rotation like any other.</summary>
    public static SecretKey None { get; } = new(id: new string('0', IdLength), key: null);

    public string Id { get; }

    public static SecretKey From(string text)
    {
        // Stored values depend on these two texts, so they must never change.
        var id = Derive(text, "orderflow key id"u8, IdLength / 2);
        var key = Derive(text, "orderflow sealed column"u8, KeySize);
        return new(Convert.ToHexStringLower(id), key);
    }

    /// <summary>Returns a random nonce, the authentication tag and the cipher text, in that order.</summary>
    public byte[] Encrypt(ReadOnlySpan<byte> clear)
    {
        if (_key is null)
        {
            return clear.ToArray();
        }

        var encrypted = new byte[CipherTextStart + clear.Length];
        var nonce = encrypted.AsSpan(0, NonceSize);
        var tag = encrypted.AsSpan(NonceSize, TagSize);
        RandomNumberGenerator.Fill(nonce);
        using var aes = new AesGcm(_key, TagSize);
        aes.Encrypt(nonce, clear, encrypted.AsSpan(CipherTextStart), tag);
        return encrypted;
    }

    public byte[] Decrypt(ReadOnlySpan<byte> encrypted)
    {
        if (_key is null)
        {
            return encrypted.ToArray();
        }

        if (encrypted.Length < CipherTextStart)
        {
            throw new CryptographicException("An encrypted value has been cut short.");
        }

        var nonce = encrypted[..NonceSize];
        var tag = encrypted.Slice(NonceSize, TagSize);
        var clear = new byte[encrypted.Length - CipherTextStart];
        using var aes = new AesGcm(_key, TagSize);
        aes.Decrypt(nonce, encrypted[CipherTextStart..], tag, clear);
        return clear;
    }

    private static byte[] Derive(string text, ReadOnlySpan<byte> purpose, int length) =>
        HKDF.DeriveKey(HashAlgorithmName.SHA256, Encoding.UTF8.GetBytes(text), length, info: purpose.ToArray());
}
