using Microsoft.AspNetCore.Http;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Orders;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Guards;

public class OverloadTests
{
    private static readonly int Limit = new OrdersSettings().MaxBacklog;
    private static readonly StockRejected Rejected = new(Facts.Id, CancellationReasons.OutOfStock, ["MUG"]);
    private static readonly PaymentAuthorized Authorized = new(Facts.Id, 60, "GBP");
    private static readonly PaymentDeclined Declined = new(Facts.Id, 60, "GBP", "card_declined");
    private static readonly Order Waiting = OrderDecisionTests.Confirmed with { Status = OrderStatus.Placed, IsReserved = false, IsAuthorized = false };

    [Theory]
    [InlineData(220)]
    [InlineData(2000)]
    public void An_hour_of_overload_leaves_a_bounded_backlog_and_no_idle_second(int offered)
    {
        var shop = new Model().Run(seconds: 3600, offered, decided: 200);

        Assert.InRange(shop.Waiting, Limit - offered, Limit + (4 * offered) + 1000);
        Assert.Equal(3600 * 200, shop.Decided);
    }

    [Fact]
    public void A_burst_below_the_limit_is_never_held() =>
        Assert.Equal(0, new Model().Run(seconds: 5, offered: 2000, decided: 200).Run(seconds: 600, offered: 100, decided: 200).Held);

    [Fact]
    public void An_outage_holds_no_order_and_neither_does_a_slow_start_or_the_drain_after_it()
    {
        var shop = new Model().Run(seconds: 3600, offered: 150, decided: 0).Run(seconds: 30, offered: 150, decided: 20).Run(seconds: 12_000, offered: 150, decided: 200);

        Assert.Equal((0, 0), (shop.Held, shop.Waiting));
    }

    [Fact]
    public void An_outage_that_begins_in_an_overload_lets_orders_in_again()
    {
        var shop = new Model().Run(seconds: 60, offered: 2000, decided: 200).Run((int)OrderBacklog.QuietPeriod.TotalSeconds, offered: 100, decided: 0);
        var held = shop.Held;

        Assert.NotEqual(0, held);
        Assert.Equal(held, shop.Run(seconds: 600, offered: 100, decided: 0).Run(seconds: 600, offered: 100, decided: 200).Held);
    }

    [Fact]
    public void What_an_outage_left_is_excused_only_until_it_has_drained()
    {
        var shop = new Model().Run(seconds: 1000, offered: 100, decided: 0).Run(seconds: 900, offered: 100, decided: 200);
        var left = shop.Waiting;

        Assert.InRange(shop.Run(seconds: 600, offered: 1000, decided: 200).Waiting, left, left + Limit + 1000);
    }

    [Fact]
    public void A_confirmation_counts_only_if_it_is_late_and_has_both_answers()
    {
        var (late, prompt) = (Waiting.PlacedAt.AddSeconds(3), Waiting.PlacedAt.AddSeconds(1));
        var (reserved, authorized) = (Waiting with { IsReserved = true }, Waiting with { IsAuthorized = true });
        var confirmed = Order.Handle(reserved, Authorized);

        Assert.All([confirmed, Order.Handle(reserved, Declined), Order.Handle(authorized, Rejected)], outcome =>
            Assert.True(OrderBacklog.IsLateConfirmation(outcome, late)));
        Assert.False(OrderBacklog.IsLateConfirmation(confirmed, prompt));
        Assert.All(
            [Order.Handle(Waiting, Authorized), Order.Handle(Waiting, Declined), Order.Handle(Waiting, Rejected),
                Order.RequestCancellation(reserved), Order.Expire(reserved, late, TimeSpan.Zero)],
            other => Assert.False(OrderBacklog.IsLateConfirmation(other, late)));
    }

    [Fact]
    public async Task A_closed_gate_holds_so_many_until_it_opens_and_refuses_the_next_at_once()
    {
        var gate = new OrderGate(Timeout.InfiniteTimeSpan);
        Assert.True(gate.EnterAsync(new DefaultHttpContext()).IsCompletedSuccessfully);

        gate.Close();
        List<Task> held = [.. Enumerable.Range(0, OrderGate.MaxHeld).Select(_ => gate.EnterAsync(new DefaultHttpContext()))];
        var refused = await Assert.ThrowsAsync<RefusalException>(() => gate.EnterAsync(new DefaultHttpContext()));

        Assert.Equal(503, refused.Refusal.Status);
        Assert.DoesNotContain(held, request => request.IsCompleted);
        gate.Open();
        await Task.WhenAll(held);
    }

    [Fact]
    public async Task An_order_is_refused_when_the_gate_does_not_open_in_time()
    {
        var gate = new OrderGate(TimeSpan.FromMilliseconds(1));
        gate.Close();

        Assert.Equal(503, (await Assert.ThrowsAsync<RefusalException>(() => gate.EnterAsync(new DefaultHttpContext()))).Refusal.Status);
    }

    /// <summary>Orders that are decided in their turn, a second at a time, behind the rule.</summary>
    private sealed class Model
    {
        private readonly Queue<int> _placedAt = [];
        private OrderBacklog? _backlog;
        private int _now;
        private int _lateAt = -1000;

        public int Waiting => _placedAt.Count;

        public int Held { get; private set; }

        public int Decided { get; private set; }

        public Model Run(int seconds, int offered, int decided)
        {
            for (var end = _now + seconds; _now < end; _now++)
            {
                var taken = _backlog?.Exceeds(Limit) is true ? 0 : offered;
                Held += offered - taken;
                for (var order = 0; order < taken; order++)
                {
                    _placedAt.Enqueue(_now);
                }

                for (var order = 0; order < decided && _placedAt.TryDequeue(out var placedAt); order++, Decided++)
                {
                    _lateAt = _now - placedAt > OrderBacklog.LateAfter.TotalSeconds ? _now : _lateAt;
                }

                _backlog = OrderBacklog.After(_backlog, Waiting, TimeSpan.FromSeconds(_now - _lateAt));
            }

            return this;
        }
    }
}
