using System.Security.Cryptography;
using System.Text;

namespace Orderflow.Chassis;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class Ids
{
    /// <summary>The same name always gives the same id, so a repeat is recognised without a stored record.</summary>
    public static Guid Of(string name) => new(SHA256.HashData(Encoding.UTF8.GetBytes(name)).AsSpan(0, 16));

    /// <summary>When an order's or an event's id was made. Null for an id that is not a version 7 UUID.</summary>
    public static DateTimeOffset? TimeOf(Guid id)
    {
        if (id.Version != 7)
        {
            return null;
        }

        var milliseconds = Convert.ToInt64(id.ToString("N")[..12], 16);
        var isValid = milliseconds <= DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();
        return isValid ? DateTimeOffset.FromUnixTimeMilliseconds(milliseconds) : null;
    }
}
