using System.ComponentModel.DataAnnotations;

namespace Orderflow.Storefronts;

public sealed class StorefrontsSettings
{
    /// <summary>The gateway's address. Storefronts places orders there, as any other client does.</summary>
    public Uri Api { get; set; } = new("http://127.0.0.1:8080");

    /// <summary>The address at which the shops reach the gateway.</summary>
    public Uri? PublicUrl { get; set; }

    [Range(typeof(TimeSpan), "00:00:01", "1.00:00:00")]
    public TimeSpan PollInterval { get; set; } = TimeSpan.FromMinutes(1);

    /// <summary>How long a shop may take to list an order after it has taken the stock for it.</summary>
    [Range(typeof(TimeSpan), "00:00:00", "00:10:00")]
    public TimeSpan ListingDelay { get; set; } = TimeSpan.FromSeconds(5);
}
