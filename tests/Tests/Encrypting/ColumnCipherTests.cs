using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Orderflow.Chassis;
using Orderflow.Journal;

namespace Orderflow.Tests.Encrypting;

public sealed class ColumnCipherTests
{
    internal const string Old = "an old key of thirty-two letters";
    internal const string New = "a newer key that is no shorter than it";

    [Fact]
    public void A_value_is_decrypted_by_any_list_that_has_its_key_and_never_looks_the_same_twice()
    {
        var stored = CipherWith(Old).Encrypt("pm_café");

        Assert.Equal("pm_café", CipherWith($"{New}, {Old}").Decrypt(stored));
        Assert.NotEqual(stored, CipherWith(Old).Encrypt("pm_café"));
        Assert.Throws<MissingKeyException>(() => CipherWith(New).Decrypt(stored));
        Assert.Throws<MissingKeyException>(() => CipherWith("").Decrypt(stored));
    }

    // Made with Node's crypto module, so it also shows that this is plain HKDF and AES-GCM.
    [Fact]
    public void The_stored_format_stays_readable()
    {
        const string Stored = "sealed1:03e604e062512adf:2/1wuFWvUADql+IAuhdimi2MnoqImSnSK2dK3NAl1ReDUdIQ0qS0Fg==";

        Assert.Equal("pm_card_visa", CipherWith(Old).Decrypt(Stored));
    }

    [Fact]
    public void A_value_that_was_altered_or_cut_short_is_not_decrypted()
    {
        var stored = CipherWith(Old).Encrypt("pm_card_visa"u8.ToArray());

        Assert.ThrowsAny<CryptographicException>(() => CipherWith(Old).Decrypt([.. stored[..^1], (byte)~stored[^1]]));
        Assert.ThrowsAny<CryptographicException>(() => CipherWith(Old).Decrypt(stored[..30]));
    }

    [Theory]
    [InlineData("")]
    [InlineData($"none,{Old}")]
    public void With_no_key_first_a_value_is_stored_as_it_is_unless_it_looks_encrypted(string keys)
    {
        var cipher = CipherWith(keys);
        var lookalike = CipherWith(New).Encrypt("another's");
        var lookalikeBytes = Encoding.UTF8.GetBytes(lookalike);

        Assert.Equal("whsec_plain", cipher.Encrypt("whsec_plain"));
        Assert.Equal(lookalike, cipher.Decrypt(cipher.Encrypt(lookalike)));
        Assert.Equal(lookalikeBytes, cipher.Decrypt(cipher.Encrypt(lookalikeBytes)));
    }

    [Fact]
    public void Encrypted_json_is_still_json()
    {
        var cipher = new ColumnCipher(Keyring.Parse(Old), isJson: true);

        var stored = cipher.Encrypt("""{"secret":"cs_1"}""");

        Assert.Equal(JsonValueKind.String, JsonElement.Parse(stored).ValueKind);
        Assert.Equal("""{"secret":"cs_1"}""", cipher.Decrypt(stored));
    }

    [Theory]
    [InlineData("""{"paymentMethod":"pm_1"}""", true)]
    [InlineData("""{"paymentMethod":null,"paymentCustomer":"cus_1"}""", true)]
    [InlineData("""{"paymentMethod":null,"type":"payment.authorized"}""", false)]
    public void Only_an_event_with_a_token_is_encrypted(string json, bool isEncrypted)
    {
        var body = Encoding.UTF8.GetBytes(json);

        var stored = new ColumnCipher(Keyring.Parse(Old), onlyTokens: true).Encrypt(body);

        Assert.Equal(isEncrypted, !stored.SequenceEqual(body));
    }

    [Fact]
    public void A_short_key_is_refused_by_its_position_and_not_shown()
    {
        var error = Assert.Throws<SettingException>(() => Keyring.Parse($"{Old},hunter2"));

        Assert.Equal(
            "Secrets__Keys: Key 2 is shorter than 32 characters. Make one with `openssl rand -hex 32`.", error.Message);
    }

    [Fact]
    public void A_subscriptions_former_secret_is_dropped_when_it_no_longer_signs()
    {
        var now = Clock.Now;
        var original = new Subscription(Guid.NewGuid(), "https://hook.example", [], null, Payload.Full, "now", now)
        {
            Secret = "first",
            SecretTicket = "1",
        };
        var rotated = original.Rotate("second", "2", now).State;
        var overlapEnds = now + Subscription.RotationOverlap;

        Assert.Equal("first", rotated.DropOldSecret(overlapEnds - TimeSpan.FromSeconds(1)).State.OldSecret);
        Assert.Null(rotated.DropOldSecret(overlapEnds).State.OldSecret);
    }

    private static ColumnCipher CipherWith(string keys) => new(Keyring.Parse(keys));
}
