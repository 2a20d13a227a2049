using System.Text.Json;

namespace Orderflow.Chassis;

/// <summary>The answer to an import that had an <c>Idempotency-Key</c>, stored in the import's own transaction.</summary>
public sealed record ImportReceipt(string Id, string Fingerprint, string Answer) : Row
{
    public override object Key => Id;

    public static ImportReceipt Of<T>(string key, string fingerprint, T report) => new(key, fingerprint, JsonSerializer.Serialize(report, Json.Options));

    /// <summary>The first answer again, if the content is the same.</summary>
    public T Repeat<T>(string fingerprint) => Repeat<T>(fingerprint, null);

    /// <summary>The same, where the receipt may have the fingerprint of an <paramref name="older"/> format.</summary>
    public T Repeat<T>(string fingerprint, string? older) =>
        fingerprint == Fingerprint || older == Fingerprint ? JsonSerializer.Deserialize<T>(Answer, Json.Options)! : throw new RefusalException(Idempotency.Reused);
}
