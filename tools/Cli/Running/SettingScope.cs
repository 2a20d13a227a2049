using System.Text.RegularExpressions;

namespace Orderflow.Cli.Running;

/// <summary>
/// Decides from a setting's name which programs get it. A name such as <c>Billing__Provider</c> starts with a service,
/// and goes only to that service. Any other setting, such as <c>Writer__MaxBatch</c>, goes to every program.
/// The Helm chart follows the same rule, so neither needs a list of the settings.
/// </summary>
internal sealed partial class SettingScope(IReadOnlyList<string> services)
{
    /// <summary>An address or a login. Each program has its own, so none is taken from the user's shell.</summary>
    public static bool IsConnection(string name) => ConnectionName().IsMatch(name);

    /// <summary>Whether the user may set this variable, so that it is passed on to at least one program.</summary>
    public static bool IsSetting(string name) => SettingName().IsMatch(name) && !IsConnection(name);

    /// <summary>Whether every service gets this setting. An observer that joins them gets it too.</summary>
    public bool IsShared(string name) => IsSetting(name) && !services.Any(service => StartsWith(name, service));

    public bool Reaches(string name, string program) =>
        IsShared(name) || (IsSetting(name) && StartsWith(name, program));

    // .NET ignores the case of a setting's name.
    private static bool StartsWith(string name, string section) =>
        name.StartsWith($"{section}__", StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex("^([A-Za-z][A-Za-z0-9]*__|OTEL_)")]
    private static partial Regex SettingName();

    [GeneratedRegex(
        "^(ConnectionStrings__.*|Services__.*|Broker__Username|Broker__Password|Database__Password)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex ConnectionName();
}
