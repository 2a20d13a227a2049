namespace Orderflow.Peer;

/// <summary>Each event's exchange, by the event's name.</summary>
internal static class Exchanges
{
    public static IReadOnlyDictionary<string, string> Names { get; } =
        EventTypes.Contracts.ToDictionary(EventTypes.NameOf, type => $"{type.Namespace}:{type.Name}");

    private static Dictionary<string, Uri> Addresses { get; } =
        Names.ToDictionary(exchange => exchange.Key, exchange => new Uri($"rabbitmq://exchange/{exchange.Value}"));

    public static Uri AddressOf(string type) => Addresses[type];
}
