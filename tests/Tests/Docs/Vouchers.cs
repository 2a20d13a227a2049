using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Orderflow.Chassis;
using Orderflow.Contracts;

// The manual's examples that come from no service, example or template. They are here so that they are compiled.
namespace Orderflow.Tests.Docs;

[EventType("voucher.issued")]
public sealed record VoucherIssued(Guid OrderId) : IEvent;

public sealed record Voucher : OrderRow
{
    public string? Code { get; init; }

    public bool IsIssued { get; init; }

    public static Outcome<Voucher> Recall(Voucher? voucher, Story story, IRows rows)
    {
        var known = voucher ?? new() { OrderId = story.OrderId };
        var wasIssued = story.Missed.OfType<VoucherIssued>().Any();
        return new(known with { IsIssued = known.IsIssued || wasIssued });
    }

    public static void AddTo(WebApplicationBuilder builder)
    {
        builder.AddService<VouchersDb>("vouchers")
            .Recall<Voucher>(Voucher.Recall);
    }
}

public sealed class VouchersDb(DbContextOptions<VouchersDb> options) : ServiceDb(options)
{
    protected override void Configure(ModelBuilder model) =>
        model.Entity<Voucher>().Property(voucher => voucher.Code).Sealed();
}

public sealed record SeenOrder : OrderRow
{
    public bool IsShipped { get; init; }

    public long Points { get; init; }

    public static Outcome<SeenOrder> Ship(SeenOrder? seen, OrderShipped order)
    {
        var known = seen ?? new() { OrderId = order.OrderId };
        return new(known with { IsShipped = true, Points = (long)order.Total });
    }
}
