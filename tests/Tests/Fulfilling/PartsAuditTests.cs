using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Inventory;
using Orderflow.Journal;
using Orderflow.Orders;
using Orderflow.Shipping;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Fulfilling;

/// <summary>
/// An order of five mugs: one leaves, one is cancelled, one leaves while it is being cancelled, and one comes back.
/// </summary>
public sealed class PartsAuditTests
{
    [Theory]
    [InlineData("", null)]
    [InlineData("shipment.cancellation_refused", "shipping")]
    [InlineData("order.cancellation_refused", "orders")]
    [InlineData("order.units_shipped", "orders")]
    [InlineData("stock.units_settled", "inventory")]
    [InlineData("stock.returned", "inventory")]
    [InlineData("payment.refunded", "billing")]
    [InlineData("payment.captured", "billing")]
    public void The_last_answer_of_a_kind_is_owed_if_it_is_missing_though_earlier_ones_came(
        string missing, string? service)
    {
        var history = History();

        history.Remove(history.FindLast(published => published.Type == missing)!);

        Assert.Equal(service, Audit(history).MissingSteps.SingleOrDefault()?.Service);
    }

    [Theory]
    [InlineData("shipment.parcel_dispatched")]
    [InlineData("stock.returned")]
    [InlineData("payment.refunded")]
    public void A_parcel_a_restock_or_a_refund_that_is_published_twice_is_listed(string repeated)
    {
        var desk = new Desk();
        var history = History();
        history.Add(history.Find(published => published.Type == repeated)!);

        desk.Apply(Audit(history).UpdateDiscrepancies(Outcome.Nothing, desk, isLate: false));

        Assert.Equal(["done_twice"], desk.Listed);
    }

    internal static OrderAudit Audit(List<Envelope> history)
    {
        var parts = PartsAudit.Of(history.Where(published => PartsAudit.TypesToRead.Contains(published.Type)));
        return new(history[0].OrderId, history.ConvertAll(published => published.Type), parts);
    }

    private static List<Envelope> History()
    {
        var shop = new Simulation(DispatchMode.Manual);
        var one = new UnitsRequest([new(0, 1)]);
        var staff = new Staff(shop, DispatchMode.Manual, new(1));
        void Do(Func<Order, Outcome> decide, bool dispatch = false)
        {
            Assert.True(shop.Command(shop.Orders, () => decide(shop.Orders.Find<Order>(Facts.Id)!)));
            if (dispatch)
            {
                staff.Dispatch(Facts.Id, [new(0, 1)], null);
            }

            shop.Settle();
        }

        shop.Inventory.Apply(new Outcome<StockItem>(new("MUG", null, true, 9, 0)));
        var request = new OrderRequest("GBP", [new(3, 10, "MUG"), new(2, 10, "MUG")], Payment: new("pm_card_visa"));
        Do(_ => request.Price().Place(shop.Orders, Facts.Id, OrderFingerprint.Unneeded, Clock.Now, null));
        Do(_ => Outcome.Nothing, dispatch: true);
        Do(order => order.CancelUnits(Guid.NewGuid(), one));
        Do(order => order.CancelUnits(Guid.NewGuid(), one), dispatch: true);
        Do(order => order.OpenReturn(Guid.NewGuid(), one, shop.Orders));
        Do(order => order.ReceiveReturn(shop.Orders.All<Return>().Single(), Allocation.Main, refund: true, Clock.Now));
        return shop.History.ConvertAll(published => published.Envelope);
    }
}
