using System.Net;
using System.Text.Json;
using static Orderflow.Shipping.EasyPostAnswers;

namespace Orderflow.Shipping;

/// <summary>Its message goes into logs, so it leaves out EasyPost's words, which may quote an address.</summary>
public sealed class EasyPostException(EasyPostError error) : IOException($"EasyPost answered {(int)error.Status} {error.Code}")
{
    public EasyPostError Error { get; } = error;
}

public sealed record EasyPostError(HttpStatusCode Status, string Code, string Words)
{
    private static readonly string[] MayBeBought = ["SHIPMENT.POSTAGE.EXISTS", "SHIPMENT.PURCHASE.IN_PROGRESS", "SHIPMENT.POSTAGE.TIMED_OUT", "SHIPMENT.POSTAGE.NO_RESPONSE"];

    /// <summary>Nothing was done, and asking again would not help.</summary>
    public bool IsFinal => (int)Status is 400 or 401 or 402 or 403 or 404 or 422 && !MayBeBought.Contains(Code) && !IsCheckAway;

    private bool IsCheckAway => Code.StartsWith("ADDRESS.", StringComparison.Ordinal) && Code.EndsWith("UNAVAILABLE", StringComparison.Ordinal);

    public static EasyPostError Read(HttpStatusCode status, JsonElement body)
    {
        var error = Part(body, "error");
        var words = $"{EasyPostAnswers.Words(Part(error, "message"))} {EasyPostAnswers.Words(Part(error, "errors"))}";
        return new(status, Errors.Clean(Text(error, "code") ?? ""), Errors.Clean(words.Trim()));
    }

    public static bool NamesRecipient(string words) => words.Contains("to_address", StringComparison.Ordinal);

    public LabelFault Fault() => (int)Status switch
    {
        401 or 403 => new($"EasyPost does not accept Shipping__EasyPost__ApiKey ({Code})."),
        402 => new($"The EasyPost account cannot pay ({Code}). Add funds to it."),
        _ when Words.Contains("from_address", StringComparison.Ordinal) => new($"The location's address was refused ({Code}): {Words}"),
        _ when Code.StartsWith("ADDRESS.", StringComparison.Ordinal) || NamesRecipient(Words) => new($"The address was refused ({Code}): {Words}", IsAddress: true),
        _ => new($"EasyPost refused the parcel ({Code}): {Words}"),
    };
}
