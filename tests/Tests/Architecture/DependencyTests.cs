using System.Reflection;
using System.Xml.Linq;
using Orderflow.Harness;

namespace Orderflow.Tests.Architecture;

/// <summary>Reads both the project files and the compiled code, since a package that Chassis names can be used by whatever references Chassis.</summary>
public sealed class DependencyTests
{
    public static TheoryData<string> Services { get; } =
        [.. Directory.GetDirectories(Path.Combine(Repository.Root, "services")).Select(folder => Path.GetFileName(folder)).Where(name => name != "Chassis")];

    [Theory]
    [MemberData(nameof(Services))]
    public void A_service_references_only_the_contracts_and_the_chassis(string service) =>
        Assert.Empty(OwnProjects(References($"services/{service}", service)).Except(["Orderflow.Contracts", "Orderflow.Chassis"]));

    [Theory]
    [MemberData(nameof(Services))]
    public void A_service_references_neither_masstransit_nor_the_broker_client(string service) =>
        Assert.DoesNotContain(References($"services/{service}", service), IsMessaging);

    [Fact]
    public void The_chassis_references_masstransit_and_no_service()
    {
        var references = References("services/Chassis", "Chassis");

        Assert.Contains("MassTransit", references);
        Assert.Equal(["Orderflow.Contracts"], OwnProjects(references));
    }

    [Fact]
    public void The_contracts_need_nothing_but_the_runtime() =>
        Assert.All(References("contracts", "Contracts"), name => Assert.StartsWith("System.", name));

    [Fact]
    public void The_command_line_tool_knows_only_the_public_api() =>
        Assert.DoesNotContain(References("tools/Cli", "Cli"), name => IsOwn(name) || IsMessaging(name));

    private static bool IsMessaging(string name) =>
        name.StartsWith("MassTransit", StringComparison.Ordinal) || name.StartsWith("RabbitMQ", StringComparison.Ordinal);

    private static bool IsOwn(string name) => name.StartsWith("Orderflow.", StringComparison.Ordinal);

    private static IEnumerable<string> OwnProjects(HashSet<string> references) => references.Where(IsOwn);

    private static HashSet<string> References(string folder, string project)
    {
        var file = XDocument.Load(Path.Combine(Repository.Root, folder, $"{project}.csproj"));
        IEnumerable<string> Included(string item) => file.Descendants(item).Select(element => (string?)element.Attribute("Include")).OfType<string>();

        return
        [
            .. Included("PackageReference"),
            .. Included("ProjectReference").Select(path => $"Orderflow.{Path.GetFileNameWithoutExtension(path.Replace('\\', '/'))}"),
            .. Assembly.Load($"Orderflow.{project}").GetReferencedAssemblies().Select(assembly => assembly.Name!),
        ];
    }
}
