using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Orderflow.Chassis;

/// <summary>This row is never deleted, so that no later event or decision brings the personal data back.</summary>
internal sealed record ErasedOrder(Guid Id) : Row, ILoadedFirst
{
    public override object Key => Id;

    /// <summary>The <see cref="Eraser"/> has not yet erased what was stored before.</summary>
    public bool IsDue { get; init; } = true;

    /// <summary>Set on the row of an erasure itself, until that is confirmed.</summary>
    public Buyer? Buyer { get; init; }

    public static Outcome Handle(IRows rows, OrderErased order) =>
        rows.With<ErasedOrder>(order.OrderId, known => Outcome.Unchanged(known ?? new(order.OrderId)));

    /// <summary>A repeat is confirmed again, because the Journal repeats an erasure only while it waits.</summary>
    public static Outcome Handle(IRows rows, BuyerErased erased)
    {
        var known = rows.Find<ErasedOrder>(erased.OrderId);
        var buyer = known?.Buyer ?? new([.. erased.Emails], erased.CustomerId is { } id ? [id] : [], [])
        {
            Storefront = erased.Storefront,
            RequestedAt = Buyer.TimeOfRequest(erased.OrderId),
            EmailsInUse = erased.EmailsInUse,
        };
        return new Outcome<ErasedOrder>(new(erased.OrderId) { Buyer = buyer })
            .Storing(erased.OrderIds.Where(order => !rows.IsErased(order)).Select(order => new ErasedOrder(order)));
    }
}

internal sealed class ErasedOrderTable : IEntityTypeConfiguration<ErasedOrder>
{
    public void Configure(EntityTypeBuilder<ErasedOrder> builder) =>
        builder.ToTable("chassis_erased").Property(erased => erased.Buyer).AsJson();
}
