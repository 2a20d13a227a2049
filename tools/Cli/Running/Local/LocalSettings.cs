namespace Orderflow.Cli.Running.Local;

/// <summary>The environment of a program that runs as a plain process: defaults for this machine, and over them the user's own.</summary>
internal sealed class LocalSettings(Home home, Func<string, int> portOf)
{
    private const string ThisMachine = "localhost,127.0.0.1,host.docker.internal";

    public string Broker => Runner.BrokerAddress("127.0.0.1", portOf("rabbitmq"), Runner.Login);

    /// <summary>The variables of this tool that a program gets only through its saved settings.</summary>
    public static IEnumerable<string> NotInherited(Home home) =>
        Variables.Names().Where(name => IsSetting(home, name) || name.Split('_')[0] is "ASPNETCORE" or "Broker" or "ConnectionStrings" or "Database" or "Services");

    /// <summary>What <paramref name="joined"/> has comes between the defaults and the user's own.</summary>
    public SortedDictionary<string, string> Of(string program, int port, IEnumerable<KeyValuePair<string, string>>? joined = null)
    {
        var given = Variables.Names()
            .Where(name => IsSetting(home, name) && Variables.Get(name) is not null && name.Split("__")[0] is var owner && (owner == program || !home.Services.Contains(owner)))
            .ToDictionary(name => name, name => Variables.Get(name)!);
        var runtime = Variables.Parse(File.ReadLines(home.PathOf("deploy/runtime.env")));

        SortedDictionary<string, string> settings = new(StringComparer.Ordinal);
        foreach (var (name, value) in runtime.Concat(Defaults(program, port)).Concat(joined ?? []).Concat(given))
        {
            settings[name] = value;
        }

        return settings;
    }

    private static bool IsSetting(Home home, string name) =>
        Runner.IsShared(name) || (name.Split("__") is [var owner, _, ..] && (owner is "Webhooks" || home.Services.Contains(owner)));

    private Dictionary<string, string> Defaults(string program, int port)
    {
        Dictionary<string, string> settings = new() { ["ASPNETCORE_URLS"] = $"http://127.0.0.1:{port}", ["Access__Open"] = "true" };
        if (Variables.Get("OTEL_EXPORTER_OTLP_ENDPOINT") is null)
        {
            settings["OTEL_EXPORTER_OTLP_ENDPOINT"] = UrlOf("otlp");
            settings["Traces__UrlTemplate"] = UrlOf("traces") + "/traces/detail/{traceId}";
        }

        switch (program)
        {
            case "Gateway":
                return settings.Concat(home.Services.ToDictionary(service => $"Services__{service}", service => UrlOf(service.ToLowerInvariant()))).ToDictionary();
            case "Inventory":
                settings["Inventory__DemoCatalog"] = "true";
                break;
            case "Journal":
                settings["Webhooks__AllowedPrivateHosts"] = ThisMachine;
                break;
            case "Storefronts":
                (settings["Webhooks__AllowedPrivateHosts"], settings["Storefronts__Api"]) = (ThisMachine, UrlOf("gateway"));
                break;
            // A real mail server must not inherit the local mailbox's lack of TLS.
            case "Notifications" when Variables.Get("Notifications__Smtp__Host") is null:
                (settings["Notifications__Smtp__Host"], settings["Notifications__Smtp__Port"]) = ("127.0.0.1", $"{portOf("smtp")}");
                (settings["Notifications__Smtp__Security"], settings["Notifications__PublicUrl"]) = ("None", UrlOf("gateway"));
                break;
        }

        var name = program.ToLowerInvariant();
        (settings["ConnectionStrings__Broker"], settings["ConnectionStrings__Database"]) = (Broker, Runner.ConnectionString("127.0.0.1", portOf("postgres"), name, name));
        return settings;
    }

    private string UrlOf(string part) => $"http://127.0.0.1:{portOf(part)}";
}
