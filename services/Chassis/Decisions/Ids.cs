using System.Security.Cryptography;
using System.Text;

namespace Orderflow.Chassis;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class Ids
{
    /// <summary>An id that is the same whenever it is asked for, so that a thing is known again with no record of it.</summary>
    public static Guid Of(string name) => new(SHA256.HashData(Encoding.UTF8.GetBytes(name)).AsSpan(0, 16));
}
