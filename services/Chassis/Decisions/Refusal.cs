namespace Orderflow.Chassis;

/// <summary>Why a request is turned down. It reaches the caller as RFC 9457 problem details.</summary>
public sealed record Refusal(int Status, string Detail, IReadOnlyDictionary<string, string[]>? Errors = null)
{
    public static Refusal NotFound(string detail) => new(StatusCodes.Status404NotFound, detail);

    public static Refusal Conflict(string detail) => new(StatusCodes.Status409Conflict, detail);

    public static Refusal Invalid(string field, string problem) => new(
        StatusCodes.Status400BadRequest,
        $"{field}: {problem}",
        new Dictionary<string, string[]> { [field] = [problem] });
}

public sealed class RefusalException(Refusal refusal) : Exception(refusal.Detail)
{
    public Refusal Refusal { get; } = refusal;
}
