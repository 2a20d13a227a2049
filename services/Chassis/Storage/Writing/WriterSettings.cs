using System.ComponentModel.DataAnnotations;

namespace Orderflow.Chassis;

internal sealed class WriterSettings
{
    /// <summary>The most decisions in one transaction.</summary>
    [Range(1, 4096)]
    public int MaxBatch { get; set; } = 256;

    /// <summary>The longest pause of a busy writer between two commits. See <see cref="WorkQueue"/>.</summary>
    [Range(typeof(TimeSpan), "00:00:00", "00:00:01")]
    public TimeSpan MaxRest { get; set; } = TimeSpan.FromMilliseconds(250);
}
