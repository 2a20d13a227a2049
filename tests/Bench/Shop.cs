using System.Text.Json;

namespace Orderflow.Bench;

/// <summary>An order ready to be posted, so that making it costs nothing while the clock runs.</summary>
internal sealed record Planned(NewOrder Request, byte[] Body, bool IsDeclined)
{
    public AcceptedOrder As(Guid id) => new(id, Request, Request.Lines.Sum(line => line.Quantity * line.UnitPrice), MustShip: !IsDeclined);
}

/// <summary>How some orders differ from the ordinary ones.</summary>
internal sealed record Shape(int? Lines = null, bool OneSku = false);

/// <summary>Seeded orders in the proportions of the UCI Online Retail data. One in twenty is declined.</summary>
internal sealed class Shop(int seed)
{
    public const int Skus = 4070;

    private readonly Random _random = new(seed);
    private int _made;

    public static string Sku(int rank) => $"SKU-{rank:0000}";

    public Planned[] Next(int count, Shape? shape = null) => [.. Enumerable.Range(0, count).Select(_ => Make(++_made, shape ?? new()))];

    /// <summary>Log-logistic: median 10, mean 21, p99 192. Steps of the golden ratio give a short round its share of long orders.</summary>
    private static int LinesOf(int number)
    {
        var quantile = number * 0.6180339887498949 % 1;
        return (int)Math.Clamp(Math.Round(10 * Math.Pow(quantile / (1 - quantile), 1 / 1.555)), 1, 1114);
    }

    private Planned Make(int number, Shape shape)
    {
        var (isDeclined, buyer) = (number % 20 == 0, _random.Next(4000));
        var order = NewOrder.Example([.. Enumerable.Range(0, shape.Lines ?? LinesOf(number)).Select(_ => NextLine(shape))]) with
        {
            Reference = $"B-{number}",
            Customer = new($"buyer-{buyer}@example.com", $"Buyer {buyer}", $"C-{buyer}"),
            Payment = new(isDeclined ? "pm_card_visa_chargeDeclined" : "pm_card_visa"),
        };
        return new(order, JsonSerializer.SerializeToUtf8Bytes(order, OrderflowClient.Json), isDeclined);
    }

    private Line NextLine(Shape shape)
    {
        // The power puts the first SKU into 8.7% of the orders.
        var rank = shape.OneSku ? 0 : (int)(Skus * Math.Pow(_random.NextDouble(), 1.58));
        return new(Sku(rank), _random.Next(1, 13), (25 + (rank * 37 % 900)) / 100m, $"PAINTED GIFT ITEM NO {rank:0000}");
    }
}
