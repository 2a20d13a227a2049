namespace Orderflow.Gateway;

/// <summary>The services behind the gateway, and the routes that each one owns.</summary>
public sealed record Backends(IReadOnlyList<Backend> All)
{
    private static readonly Dictionary<string, string[]> Routes = new()
    {
        ["Orders"] = ["/orders", "/orders/{**rest}"],
        ["Inventory"] = ["/stock/{**rest}", "/reservations/{**rest}"],
        ["Billing"] = ["/payments/{**rest}", "/sandbox/{**rest}"],
        ["Shipping"] = ["/shipments/{**rest}"],
        ["Notifications"] = ["/notifications/{**rest}"],
        ["Journal"] = ["/events/{**rest}", "/orders/{id}/events", "/subscriptions/{**rest}", "/observers/{**rest}", "/dead-letters/{**rest}"],
    };

    public static Backends From(IConfiguration configuration) => new([.. Routes.Select(service =>
    {
        var addresses = (configuration[$"Services:{service.Key}"] ?? "").Split(',', StringSplitOptions.TrimEntries);
        return new Backend(service.Key.ToLowerInvariant(), service.Value, Array.ConvertAll(addresses, address =>
            Uri.TryCreate(address, UriKind.Absolute, out var uri) && uri.Scheme == Uri.UriSchemeHttp
                ? uri
                : throw new SettingException($"Services__{service.Key} must be an address such as http://host:8080, or several with commas.")));
    })]);
}
