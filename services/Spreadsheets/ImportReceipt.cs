using System.Text.Json;

namespace Orderflow.Chassis;

/// <summary>The answer to an import with an <c>Idempotency-Key</c>. The import's transaction stores it.</summary>
public sealed record ImportReceipt(string Id, string Fingerprint, string Answer) : Row
{
    public override object Key => Id;

    public static ImportReceipt Of<T>(string key, string fingerprint, T report) =>
        new(key, fingerprint, JsonSerializer.Serialize(report, Json.Options));

    /// <summary>Returns the stored answer, or refuses the request if its content differs.</summary>
    public T Repeat<T>(string fingerprint) => Repeat<T>(fingerprint, null);

    /// <summary>The same, where the receipt may have the fingerprint of an <paramref name="older"/> format.</summary>
    public T Repeat<T>(string fingerprint, string? older)
    {
        if (fingerprint != Fingerprint && older != Fingerprint)
        {
            throw new RefusalException(Idempotency.Reused);
        }

        return JsonSerializer.Deserialize<T>(Answer, Json.Options)!;
    }
}
