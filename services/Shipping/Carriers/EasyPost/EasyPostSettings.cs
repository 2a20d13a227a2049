using System.ComponentModel.DataAnnotations;

namespace Orderflow.Shipping;

public sealed class EasyPostSettings : IValidatableObject
{
    [RegularExpression("[!-~]+", ErrorMessage = "Must be an API key, with no spaces.")]
    public string? ApiKey { get; set; }

    public Uri ApiBase { get; set; } = new("https://api.easypost.com/v2");

    /// <summary>EasyPost signs with the secret's NFKD form. The services run without ICU and cannot make that, but ASCII is its own.</summary>
    [RegularExpression("[ -~]+", ErrorMessage = "Must have only ASCII letters, digits, spaces and punctuation.")]
    public string? WebhookSecret { get; set; }

    /// <summary>How often each parcel on its way is asked after.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "1.00:00:00")]
    public TimeSpan PollInterval { get; set; } = TimeSpan.FromHours(1);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (ApiBase is not ({ IsAbsoluteUri: true } and ({ Scheme: "https" } or { Scheme: "http", IsLoopback: true })))
        {
            yield return new("Must be an https address, or an http one on loopback, since the key is sent there.", [nameof(ApiBase)]);
        }
    }
}
