using System.ComponentModel;
using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Orderflow.Chassis;
using Orderflow.Harness;

namespace Orderflow.Tests.Architecture;

/// <summary>Some facts must be written in two files. These tests check that the two agree.</summary>
public sealed partial class LayoutTests
{
    public static TheoryData<string> Services { get; } = [.. Stack.AllServices];

    [Fact]
    public void The_list_has_every_service_folder_and_compose_runs_just_those()
    {
        var folders = Directory.GetDirectories(PathOf("services"))
            .Where(folder => File.Exists($"{folder}/Program.cs"))
            .Select(Path.GetFileName);
        var run = ComposeFile.Read(ComposeFile.Main).Services.Values
            .Where(block => !block.ContainsKey("profiles") && block.ContainsKey("init"))
            .Select(block => ((List<object>)block["command"])[0]);

        Assert.Equal(Stack.AllServices.Append(Stack.Gateway).Order(), folders.Order());
        Assert.Equal(Stack.AllServices.Append(Stack.Gateway).Order(), run.Cast<string>().Order());
    }

    [Theory]
    [MemberData(nameof(Services))]
    public void A_service_has_its_own_database_and_in_production_its_own_logins(string service)
    {
        var name = service.ToLowerInvariant();
        var password = $"${{{service.ToUpperInvariant()}_DB_PASSWORD:";
        var login = $"LOGIN_PASSWORD_{service.ToUpperInvariant()}";
        var connection = ComposeFile.Read(ComposeFile.Main).EnvironmentOf(name)["ConnectionStrings__Database"];
        var production = ComposeFile.Read(ComposeFile.Production);

        Assert.Contains($"Database={name};Username={name};", connection);
        Assert.Equal(name, production.EnvironmentOf(name)["Broker__Username"]);
        Assert.StartsWith(password, production.EnvironmentOf(name)["Database__Password"]);
        Assert.StartsWith(password, production.EnvironmentOf(name)["Broker__Password"]);
        Assert.StartsWith(password, production.EnvironmentOf("databases")[login]);
        Assert.StartsWith(password, production.EnvironmentOf("rabbitmq")[login]);
    }

    [Fact]
    public void The_production_broker_is_built_on_the_image_that_compose_names()
    {
        var image = ComposeFile.Read(ComposeFile.Main).Services["rabbitmq"]["image"];

        Assert.Contains($"FROM {image} AS broker", File.ReadLines(PathOf("deploy/Dockerfile")));
    }

    [Fact]
    public void A_clone_on_windows_keeps_the_line_ends_of_the_shell_scripts() =>
        Assert.Contains("* text=auto eol=lf", File.ReadLines(PathOf(".gitattributes")));

    [Fact]
    public void Intellisense_offers_the_chassis_types_that_its_readme_lists_and_no_others()
    {
        var listed = File.ReadLines(PathOf("services/Chassis/README.md"))
            .Where(line => line.StartsWith('|'))
            .SelectMany(line => Quoted().Matches(line))
            .Select(name => name.Groups[1].Value);
        var offered = typeof(Service).Assembly.GetExportedTypes()
            .Where(type => !type.IsNested && type.GetCustomAttribute<EditorBrowsableAttribute>(inherit: false) is null)
            .Select(type => type.Name.Split('`')[0]);

        Assert.Equal(listed.Order(), offered.Distinct().Order());
    }

    [Fact]
    public void The_template_names_the_versions_that_the_checkout_builds_with()
    {
        var versions = XDocument.Load(PathOf("Directory.Packages.props")).Descendants("PackageVersion")
            .Select(Describe)
            .Append($"Orderflow.Chassis {typeof(Service).Assembly.GetName().Version!.ToString(3)}");
        var named = Directory.GetFiles(PathOf("tools/Templates/observer"), "*.csproj", SearchOption.AllDirectories)
            .SelectMany(project => XDocument.Load(project).Descendants("PackageReference")).Select(Describe).ToList();

        Assert.NotEmpty(named);
        Assert.Empty(named.Except(versions));

        static string Describe(XElement package) =>
            $"{package.Attribute("Include")!.Value} {package.Attribute("Version")!.Value}";
    }

    private static string PathOf(string relative) => Path.Combine(Repository.Root, relative);

    [GeneratedRegex("`(\\w+)`")]
    private static partial Regex Quoted();
}
