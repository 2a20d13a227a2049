using System.Security.Cryptography;
using System.Text;

namespace Orderflow.Chassis;

/// <summary>The bearer keys of <c>Access__Keys__*</c>, or local open access when there are none.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AccessKeys
{
    private readonly (byte[] Hash, Role Role)[] _keys;

    /// <exception cref="SettingException">There are no keys, and <c>Access__Open</c> is not set.</exception>
    public AccessKeys(IConfiguration configuration)
    {
        var mayBeOpen = Settings.Read<AccessSettings>(configuration.GetSection("Access")).Open;
        var given = Settings.Read<KeySettings>(configuration.GetSection("Access:Keys"));
        _keys =
        [
            .. given.Shop.Select(key => CheckAndHash(key, Role.Shop)),
            .. given.Warehouse.Select(key => CheckAndHash(key, Role.Warehouse)),
            .. given.Admin.Select(key => CheckAndHash(key, Role.Admin)),
        ];
        if (IsOpen && !mayBeOpen)
        {
            throw new SettingException(
                "Set Access__Keys__Admin, __Shop or __Warehouse. "
                + "On your own machine, Access__Open=true runs without keys.");
        }
    }

    /// <summary>True if no key is set. Any key closes the API, whatever <c>Access__Open</c> says.</summary>
    public bool IsOpen => _keys.Length == 0;

    /// <summary>
    /// Returns the roles of a key, or no role for an unknown key. The time that this takes does not depend on how close
    /// a guess is.
    /// </summary>
    public Role RolesOf(string key)
    {
        var hash = Hash(key);
        Role roles = default;
        foreach (var known in _keys)
        {
            if (CryptographicOperations.FixedTimeEquals(hash, known.Hash))
            {
                roles |= known.Role;
            }
        }

        return roles;
    }

    /// <summary>A short hash that tells keys apart in the staff log.</summary>
    internal static string FingerprintOf(string key) => Convert.ToHexStringLower(Hash(key))[..8];

    private static (byte[] Hash, Role Role) CheckAndHash(string key, Role role)
    {
        var isVisibleAscii = key.All(character => character is > ' ' and <= '~');
        if (!isVisibleAscii)
        {
            throw new SettingException(
                $"Access__Keys__{role} has a key that cannot travel in a header. Use ASCII with no spaces.");
        }

        return (Hash(key), role);
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private sealed class AccessSettings
    {
        public bool Open { get; set; }
    }

    private sealed class KeySettings
    {
        public string[] Shop { get; set; } = [];

        public string[] Warehouse { get; set; } = [];

        public string[] Admin { get; set; } = [];
    }
}
