using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Orderflow.Chassis;

/// <summary>
/// A value is encrypted with a key that this replica lacks. The work is not at fault, so the replica waits, as it does
/// during an outage.
/// </summary>
internal sealed class MissingKeyException(string id)
    : Exception($"A stored value is encrypted with the key {id}, which Secrets__Keys lacks on this replica.");

/// <summary>The keys of <c>Secrets__Keys</c>. The first key encrypts, and all keys can decrypt.</summary>
internal sealed class Keyring
{
    private const int MinKeyLength = 32;

    private static readonly Keyring Empty = new([]);

    private readonly SecretKey[] _keys;

    private Keyring(IEnumerable<SecretKey> keys)
    {
        _keys = [.. keys, SecretKey.None];
        Ids = Array.ConvertAll(_keys, key => key.Id);
    }

    public SecretKey First => _keys[0];

    /// <summary>The ids of all the keys. The last is always that of <see cref="SecretKey.None"/>.</summary>
    public string[] Ids { get; }

    /// <summary>True if the setting is missing or blank.</summary>
    public bool IsEmpty => _keys.Length == 1;

    /// <summary>Ignores the rest of the section <c>Secrets</c>, where an observer may have its own settings.</summary>
    public static Keyring In(IConfiguration configuration)
    {
        var setting = configuration.GetSection("Secrets:Keys");
        if (setting.GetChildren().Any())
        {
            throw new SettingException("Secrets__Keys must be one value, with commas between the keys.");
        }

        return Parse(setting.Value);
    }

    public static Keyring Parse(string? keys)
    {
        var texts = (keys ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return new(texts.Select(ParseKey));
    }

    /// <summary>The keys of the service that a context belongs to. A context outside a service has none.</summary>
    public static Keyring Of(DbContextOptions options) =>
        options.FindExtension<CoreOptionsExtension>()?.ApplicationServiceProvider?.GetService<Keyring>() ?? Empty;

    public SecretKey Find(string id)
    {
        var index = Array.IndexOf(Ids, id);
        return index >= 0 ? _keys[index] : throw new MissingKeyException(id);
    }

    /// <summary>Names a key for an operator, who knows it by its position in the setting.</summary>
    public string Describe(string id)
    {
        if (id == SecretKey.None.Id)
        {
            return "no key";
        }

        var index = Array.IndexOf(Ids, id);
        return index >= 0 ? $"key {index + 1} ({id})" : $"the key {id}";
    }

    private static SecretKey ParseKey(string text, int index) => text switch
    {
        "none" => SecretKey.None,
        { Length: >= MinKeyLength } => SecretKey.From(text),
        _ => throw new SettingException(
            $"Secrets__Keys: Key {index + 1} is shorter than {MinKeyLength} characters. "
            + "Make one with `openssl rand -hex 32`."),
    };
}
