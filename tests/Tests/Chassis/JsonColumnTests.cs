using System.Collections.Immutable;
using Microsoft.EntityFrameworkCore;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Chassis;

/// <summary>A row whose JSON column has a type that a decision could change in place.</summary>
public sealed record ShoppingList : OrderRow
{
    public List<string> Items { get; init; } = [];

    public static void Map(ModelBuilder model) => model.Entity<ShoppingList>().Property(list => list.Items).AsJson();
}

public class JsonColumnTests(TestBed bed)
{
    // Only JSON as long as this is cached, and a cached list would make the change look saved.
    private static readonly string LongItem = new('x', 300);

    private readonly Guid _id = Guid.NewGuid();

    [Fact]
    public async Task Changing_a_stored_list_in_place_is_a_clear_error_and_replacing_it_is_saved()
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { });
        await ChangeAsync(service, _ => new() { OrderId = _id, Items = [LongItem] });

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => ChangeAsync(service, list =>
        {
            list!.Items.Add("lost");
            return list;
        }));
        await ChangeAsync(service, list => list! with { Items = [.. list.Items, "kept"] });

        Assert.StartsWith("A decision changed ShoppingList.Items in place.", error.Message);
        Assert.Equal([LongItem, "kept"], (await service.ReadAsync(db => db.Set<ShoppingList>().SingleAsync())).Items);
    }

    private Task<Outcome> ChangeAsync(TestObserver service, Func<ShoppingList?, ShoppingList> change) =>
        service.Writer.WriteAsync(
            rows => rows.With<ShoppingList>(_id, list => new Outcome<ShoppingList>(change(list))),
            CancellationToken.None);
}

public class MutabilityTests
{
    [Theory]
    [InlineData(typeof(List<string>), true)]
    [InlineData(typeof(int[]), true)]
    [InlineData(typeof(IDictionary<string, int>), true)]
    [InlineData(typeof(IReadOnlyList<ShoppingList>), true)]
    [InlineData(typeof(UriBuilder), true)]
    [InlineData(typeof(IReadOnlyDictionary<string, int>), false)]
    [InlineData(typeof(ImmutableList<Address>), false)]
    [InlineData(typeof(OrderPlaced), false)]
    [InlineData(typeof(Orders.OrderContent), false)]
    public void A_type_is_mutable_if_anything_in_it_can_be_changed(Type type, bool isMutable) =>
        Assert.Equal(isMutable, Mutability.IsMutable(type));
}
