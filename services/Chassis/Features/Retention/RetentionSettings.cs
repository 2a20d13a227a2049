using System.ComponentModel.DataAnnotations;

namespace Orderflow.Chassis;

/// <summary>The <c>Retention__</c> settings. Where a period is not set, the data is kept for ever.</summary>
public sealed class RetentionSettings
{
    /// <summary>How long after an order's last step its personal data is erased.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "36500.00:00:00")]
    public TimeSpan? PersonalData { get; set; }

    /// <summary>How long events, delivery logs and finished work are kept.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "36500.00:00:00")]
    public TimeSpan? History { get; set; }
}
