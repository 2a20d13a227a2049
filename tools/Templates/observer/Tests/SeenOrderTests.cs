namespace Company.Observer1.Tests;

public sealed class SeenOrderTests
{
    private static readonly Guid Id = Guid.NewGuid();
    private static readonly OrderPlaced Placed = new(
        Id, 1, 0m, "GBP", null, new(null, null, "buyer@example.com"), Address.None,
        [], 0, 0, 0, null, DateTimeOffset.UnixEpoch);
    private static readonly OrderShipped Shipped = new(Id, 3, 0m, "GBP", "Example Post", "1");

    [Theory]
    [InlineData("placed", false)]
    [InlineData("placed shipped", true)]
    [InlineData("shipped placed", true)]
    [InlineData("placed shipped placed shipped", true)]
    public void Repeats_and_the_order_of_arrival_change_nothing(string arrivals, bool isShipped)
    {
        SeenOrder? seen = null;
        foreach (var arrival in arrivals.Split(' '))
        {
            seen = (arrival == "placed" ? SeenOrder.Place(seen, Placed) : SeenOrder.Ship(seen, Shipped)).State;
        }

        Assert.Equal(new SeenOrder { OrderId = Id, Email = "buyer@example.com", IsShipped = isShipped }, seen);
    }

    [Fact]
    public void An_erasure_leaves_nothing_of_the_buyer()
    {
        var seen = SeenOrder.Ship(SeenOrder.Place(null, Placed).State, Shipped).State;

        Assert.Equal(new SeenOrder { OrderId = Id, IsShipped = true }, PersonalData.Erase(seen));
    }
}
