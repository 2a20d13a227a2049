namespace Orderflow.Chassis;

/// <summary>A source of settings that changes the level of Orderflow's own logs while the process runs.</summary>
internal sealed class LogLevelSwitch : ConfigurationProvider, IConfigurationSource
{
    private const string Key = "Logging:LogLevel:Orderflow";

    public void SetLevel(string? level)
    {
        TryGet(Key, out var current);
        if (level is not null && level != current)
        {
            Data = new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase) { [Key] = level };
            OnReload();
        }
    }

    public IConfigurationProvider Build(IConfigurationBuilder builder) => this;
}
