using Orderflow.Inventory;

namespace Orderflow.Tests.Fulfilling;

public sealed class AllocatorTests
{
    [Theory]
    [InlineData("5 5 5", "5 5 5", "MUG 2 a, LAMP 1 a")]
    [InlineData("5 0 5", "0 5 5", "MUG 2 c, LAMP 1 c")]
    [InlineData("1 1 2", "1 0 0", "MUG 1 a, MUG 1 b, LAMP 1 a")]
    // The first by rank, and the one that has most, would each need two more.
    [InlineData("1 0 2 0", "0 0 0 1", "MUG 2 c, LAMP 1 d")]
    [InlineData("1 1 0 0 0 0 0 0 0 0 0 2", "0 0 1 0 0 0 0 0 0 0 0 1", "MUG 2 l, LAMP 1 l")]
    [InlineData("1 0 0 0 0 0 0 0 0 0 0 2", "0 0 1 0 0 0 0 0 0 0 0 0", "MUG 2 l, LAMP 1 c")]
    public void Two_mugs_and_a_lamp_come_from_as_few_locations_as_will_do_and_then_by_rank(string mugs, string lamps, string expected)
    {
        static StockItem Item(string sku, string counts) =>
            StockItem.New(sku) with { Levels = [.. counts.Split(' ').Select((count, place) => new Level($"{(char)('a' + place)}", long.Parse(count, null), 0))] };

        var chosen = Allocator.Allocate([new(Item("MUG", mugs), 2), new(Item("LAMP", lamps), 1)], [.. Item("MUG", mugs).Levels!.Select(level => level.Location)]);

        Assert.Equal(expected, string.Join(", ", chosen.Select(part => $"{part.Sku} {part.Quantity} {part.Location}")));
    }

    [Fact]
    public void A_lower_priority_serves_first_and_none_serves_last() => Assert.Equal(
        ["z", "y", "main", "a"],
        Location.Ranked([new("a", "A", null, null), Location.Main, new("y", "Y", null, 2), new("z", "Z", null, 1)]).Select(location => location.Code));
}
