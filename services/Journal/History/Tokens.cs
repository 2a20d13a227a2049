using System.Text.Json.Nodes;

namespace Orderflow.Journal;

public static class Tokens
{
    private const string Field = "paymentMethod";
    private const string CustomerField = "paymentCustomer";

    /// <summary>The event without its payment token and the provider's customer. <c>external</c> is no token, and stays.</summary>
    public static Envelope Strip(Envelope envelope)
    {
        if (!envelope.Data.Contains(Field, StringComparison.OrdinalIgnoreCase)
            || JsonNode.Parse(envelope.Data, new() { PropertyNameCaseInsensitive = true }) is not JsonObject data
            || data[Field]?.ToString() is null or OrderPlaced.ExternalPayment)
        {
            return envelope;
        }

        data[Field] = null;
        if (data.ContainsKey(CustomerField))
        {
            data[CustomerField] = null;
        }

        return envelope with { Data = data.ToJsonString(Json.Options) };
    }
}
