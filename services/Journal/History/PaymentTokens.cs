using System.Text.Json.Nodes;

namespace Orderflow.Journal;

/// <summary>Keeps payment tokens out of the history and out of the API's answers.</summary>
public static class PaymentTokens
{
    private const string TokenField = "paymentMethod";
    private const string CustomerField = "paymentCustomer";

    /// <summary>
    /// Returns the event without its payment token and without the provider's id for the customer. The payment method
    /// <c>external</c> is not a token, so it stays.
    /// </summary>
    public static Envelope RemoveFrom(Envelope envelope)
    {
        // Most events have no such field, and need no parsing.
        if (!envelope.Data.Contains(TokenField, StringComparison.OrdinalIgnoreCase))
        {
            return envelope;
        }

        var parsed = JsonNode.Parse(envelope.Data, new() { PropertyNameCaseInsensitive = true });
        if (parsed is not JsonObject data || data[TokenField]?.ToString() is null or OrderPlaced.ExternalPayment)
        {
            return envelope;
        }

        data[TokenField] = null;
        if (data.ContainsKey(CustomerField))
        {
            data[CustomerField] = null;
        }

        return envelope with { Data = data.ToJsonString(Json.Options) };
    }
}
