using Orderflow.Contracts;
using Orderflow.Orders;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Privacy;

public sealed class ErasureBatchTests
{
    private readonly Erasure _erasure = new() { OrderId = Guid.CreateVersion7(), CustomerId = "7", Role = "admin" };

    [Fact]
    public void A_batch_that_a_second_replica_repeats_erases_each_order_once()
    {
        Order[] orders = [ShippedTo("buyer@example.com"), ShippedTo("buyer@example.com")];
        var desk = new Desk([_erasure, .. orders]);

        EraseBatch(desk, orders);
        EraseBatch(desk, orders);

        var erased = desk.Announced.Select(published => Assert.IsType<OrderErased>(published).OrderId);
        Assert.Equal(orders.Select(order => order.OrderId), erased);
    }

    [Fact]
    public void A_batch_erases_nothing_if_a_return_has_opened_one_of_its_orders_again()
    {
        var reopened = ShippedTo("buyer@example.com") with { Returned = [new(Line: 0, Claimed: 1)] };
        Order[] orders = [ShippedTo("buyer@example.com"), reopened];
        var desk = new Desk([_erasure, .. orders]);

        EraseBatch(desk, orders);

        Assert.Empty(desk.Announced);
        Assert.All(desk.All<Order>(), order => Assert.Null(order.ErasedAt));
    }

    [Fact]
    public void A_batch_changes_the_erasures_row_only_to_keep_a_new_address()
    {
        var first = ShippedTo("buyer@example.com");
        var sameAddress = ShippedTo("Buyer@example.com");
        var otherAddress = ShippedTo("work@example.com");
        var desk = new Desk(_erasure, first, sameAddress, otherAddress);

        var afterFirst = EraseBatch(desk, first);

        Assert.True(afterFirst == EraseBatch(desk, sameAddress));
        Assert.Equal(["buyer@example.com", "work@example.com"], EraseBatch(desk, otherAddress).ErasedEmails!);
    }

    private static Order ShippedTo(string email)
    {
        var content = OrderDecisionTests.Confirmed.Content with { Customer = new("7", "Example Buyer", email) };
        var placed = Order.Of(Guid.CreateVersion7(), reference: null, content, Facts.Placed.PlacedAt, traceId: null);
        return placed with { Status = OrderStatus.Shipped };
    }

    private Erasure EraseBatch(Desk desk, params Order[] orders)
    {
        var stored = desk.Find<Erasure>(_erasure.OrderId)!;
        var outcome = stored.EraseBatch([.. orders.Select(order => order.OrderId)], desk);
        desk.Apply(outcome);
        return outcome.State;
    }
}
