using Orderflow.Storefronts;
using static Orderflow.Tests.Shops.SaleBench;

namespace Orderflow.Tests.Shops;

public sealed class SaleHistoryTests
{
    private static readonly string[] Lines = ["a", "b", "c"];

    [Theory]
    [InlineData(ShopKind.Shopify, false)]
    [InlineData(ShopKind.Shopify, true)]
    [InlineData(ShopKind.Woocommerce, false)]
    [InlineData(ShopKind.Woocommerce, true)]
    public void Any_history_whose_copies_come_twice_late_or_never_ends_with_the_shops_units(
        ShopKind kind, bool withParcels)
    {
        for (var seed = 0; seed < 400; seed++)
        {
            try
            {
                Play(new Random(seed), kind, withParcels);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"With the seed {seed}.", failure);
            }
        }
    }

    private static void Play(Random random, ShopKind kind, bool withParcels)
    {
        var (history, bench) = (History(random), new SaleBench(kind));
        var mail = history.Index()
            .SelectMany(copy => Enumerable.Repeat(copy, random.Next(3)))
            .OrderBy(copy => copy.Index + random.Next(5))
            .Select(copy => copy.Item)
            .ToList();
        foreach (var copy in mail)
        {
            // A WooCommerce webhook still counts the refunded units.
            bench.Receive(kind == ShopKind.Woocommerce && copy.Refunded.Sum() > 0 ? copy.Webhook() : copy.Order);
            Assert.All(Lines, id => Assert.InRange(
                bench.Count(id, line => line.Quantity - line.Cancelled), 0, history.Max(each => each.Units(id))));
            if (withParcels && Lines[random.Next(Lines.Length)] is var packed && bench.Open(packed) > 0)
            {
                bench.Ship(packed, 1);
            }
        }

        var last = history[^1];
        bench.Receive(last.Order, isRead: true);
        Assert.Null(bench.Reason);
        Assert.All(Lines, id =>
        {
            var owed = last.Order.Status > ShopStatus.Paid
                ? 0
                : Math.Max(0, last.Units(id) - bench.Count(id, line => line.Shipped));
            Assert.InRange(bench.Open(id), last.Order.Status == ShopStatus.Held ? 0 : owed, owed);
        });
        Assert.True(history.Exists(copy => copy.Order.Status == ShopStatus.Paid) || bench.Ours is []);

        var settled = bench.Ours.ToList();
        mail.ForEach(copy => bench.Receive(copy.Order));
        Assert.Equal(settled, bench.Receive(last.Order, isRead: true).Ours);
    }

    /// <summary>Several changes may share a second.</summary>
    private static List<Moment> History(Random random)
    {
        List<Moment> history = [];
        var (second, status) = (0, random.Next(2) == 0 ? ShopStatus.Held : ShopStatus.Paid);
        int[] units = [random.Next(1, 4), random.Next(3), 0], refunded = [0, 0, 0];
        for (var changes = random.Next(1, 10); changes > 0; changes--)
        {
            var copy = Copy(second, [.. Lines.Select((id, index) => Line(id, units[index]))]) with { Status = status };
            history.Add(new(copy, [.. refunded]));
            var line = random.Next(Lines.Length);
            second += random.Next(3);
            switch (random.Next(12))
            {
                case < 3:
                    status = ShopStatus.Paid;
                    break;
                case < 6:
                    units[line] += random.Next(1, 3);
                    status = status == ShopStatus.Paid && random.Next(2) == 0 ? ShopStatus.Held : status;
                    break;
                case < 10 when units[line] > 0:
                    units[line]--;
                    refunded[line] += random.Next(2);
                    break;
                case 10:
                    status = ShopStatus.Cancelled;
                    break;
                case 11:
                    status = ShopStatus.Withdrawn;
                    break;
            }
        }

        return history;
    }

    private sealed record Moment(ShopOrder Order, int[] Refunded)
    {
        public int Units(string id) => (int)Order.Lines.Single(line => line.Id == id).Quantity;

        public ShopOrder Webhook() =>
            Order with
            {
                LacksRefunds = true,
                Lines = [.. Order.Lines.Zip(Refunded, (line, back) => line with { Quantity = line.Quantity + back })],
            };
    }
}
