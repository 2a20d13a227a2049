using System.Text;
using Orderflow.Cli.Running;
using Orderflow.Harness;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace Orderflow.Tests.Architecture;

/// <summary>The text of a Compose file. It can be read as Compose reads it, and given new lists of settings.</summary>
internal sealed record ComposeFile(string Text)
{
    public const string Main = "docker-compose.yml";
    public const string Production = "docker-compose.production.yml";

    /// <summary>Each service's block, with the YAML merges applied.</summary>
    public Dictionary<string, Dictionary<object, object>> Services
    {
        get
        {
            var parser = new MergingParser(new Parser(new StringReader(Text)));
            var root = new Deserializer().Deserialize<Dictionary<string, object>>(parser);
            var services = (Dictionary<object, object>)root["services"];
            return services.ToDictionary(block => (string)block.Key, block => (Dictionary<object, object>)block.Value);
        }
    }

    public static ComposeFile Read(string name) => new(File.ReadAllText(Path.Combine(Repository.Root, name)));

    public void Write(string name) => File.WriteAllText(Path.Combine(Repository.Root, name), Text);

    /// <summary>A container's variables. A null value means that Compose takes it from the user.</summary>
    public Dictionary<string, string?> EnvironmentOf(string service)
    {
        var environment = Services[service].GetValueOrDefault("environment") as Dictionary<object, object> ?? [];
        return environment.ToDictionary(variable => (string)variable.Key, variable => (string?)variable.Value);
    }

    /// <summary>Replaces the generated lists: one of the shared settings, and one for each program.</summary>
    public ComposeFile WithLists(IEnumerable<DeclaredSetting> settings)
    {
        var byReader = settings
            .Where(setting => !SettingScope.IsConnection(setting.Name))
            .ToLookup(setting => setting.Reader ?? "Shared", setting => setting.Name);

        var lists = new StringBuilder();
        foreach (var reader in DeclaredSetting.Programs.Prepend("Shared"))
        {
            var anchor = $"{reader.ToLowerInvariant()}-settings";
            var lines = byReader[reader].Distinct().Order(StringComparer.Ordinal).Select(name => $"\n  {name}:");
            var body = byReader.Contains(reader) ? string.Concat(lines) : " {}";
            lists.Append("x-" + anchor + ": &" + anchor + body + "\n");
        }

        var marker = Text.IndexOf("# BEGIN GENERATED", StringComparison.Ordinal);
        var start = Text.IndexOf('\n', marker) + 1;
        var end = Text.IndexOf("# END GENERATED", start, StringComparison.Ordinal);
        return new(Text[..start] + lists + Text[end..]);
    }
}
