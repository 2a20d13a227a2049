using System.ComponentModel.DataAnnotations;

namespace Orderflow.Shipping;

public sealed class EasyPostSettings : IValidatableObject
{
    [RegularExpression("[!-~]+", ErrorMessage = "Must be an API key, with no spaces.")]
    public string? ApiKey { get; set; }

    public Uri ApiBase { get; set; } = new("https://api.easypost.com/v2");

    /// <summary>
    /// EasyPost signs with the secret in Unicode's form NFKD. The services run without ICU, so they cannot convert
    /// text to that form. ASCII text needs no conversion.
    /// </summary>
    [RegularExpression("[ -~]+", ErrorMessage = "Must have only ASCII letters, digits, spaces and punctuation.")]
    public string? WebhookSecret { get; set; }

    /// <summary>How often Shipping looks up each parcel that is in transit.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "1.00:00:00")]
    public TimeSpan PollInterval { get; set; } = TimeSpan.FromHours(1);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        var isSafe = ApiBase.IsAbsoluteUri && ApiBase is { Scheme: "https" } or { Scheme: "http", IsLoopback: true };
        if (!isSafe)
        {
            yield return new(
                "Must be an https address, or an http one on loopback, since the key is sent there.",
                [nameof(ApiBase)]);
        }
    }
}
