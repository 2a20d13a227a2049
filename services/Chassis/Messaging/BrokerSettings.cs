using System.ComponentModel.DataAnnotations;

namespace Orderflow.Chassis;

internal sealed class BrokerSettings
{
    /// <summary>How long a publisher keeps an event, in case the broker loses it.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "365.00:00:00")]
    public TimeSpan KeepPublished { get; set; } = TimeSpan.FromDays(1);

    /// <summary>A PEM file of further authorities to trust, for a broker with a private certificate.</summary>
    public string? CaFile { get; set; }

    /// <summary>With <see cref="Password"/>, replaces the login in the address. Neither needs escaping.</summary>
    public string? Username { get; set; }

    public string? Password { get; set; }

    public static BrokerSettings In(IConfiguration configuration)
    {
        var settings = Settings.Read<BrokerSettings>(configuration.GetSection("Broker"));
        if (settings.CaFile is not null && !File.Exists(settings.CaFile))
        {
            throw new SettingException("Broker__CaFile: There is no such file.");
        }

        return settings;
    }
}
