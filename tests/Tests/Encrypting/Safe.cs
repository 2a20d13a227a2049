using System.Text;
using Microsoft.EntityFrameworkCore;
using Orderflow.Chassis;

namespace Orderflow.Tests.Encrypting;

/// <summary>A row with an encrypted column of each kind.</summary>
public sealed record Safe(string Text, byte[] Bytes, IReadOnlyList<string> List) : OrderRow
{
    public string? Unset { get; init; }

    public int Repeats { get; init; }

    public static Safe Of(Guid orderId, string secret) =>
        new(secret, Encoding.UTF8.GetBytes(secret), [secret]) { OrderId = orderId };

    public static void Map(ModelBuilder model)
    {
        var safes = model.Entity<Safe>().ToTable("safes");
        safes.Property(safe => safe.Text).Sealed();
        safes.Property(safe => safe.Bytes).Sealed();
        safes.Property(safe => safe.List).AsJson().Sealed();
        safes.Property(safe => safe.Unset).Sealed();
    }
}
