using System.Reflection;
using System.Text.RegularExpressions;
using Orderflow.Harness;

namespace Orderflow.Tests.Architecture;

/// <summary>A property of a settings class.</summary>
/// <param name="Name">Its environment variable, such as <c>Billing__Stripe__ApiKey</c>.</param>
/// <param name="Reader">The program that reads it, or null if a library reads it for every program.</param>
/// <param name="Class">The class that has the property.</param>
internal sealed partial record DeclaredSetting(string Name, string? Reader, Type Class)
{
    public static IReadOnlyList<string> Programs { get; } = [.. Stack.AllServices, Stack.Gateway];

    /// <summary>The folders under services/, each of which is one project.</summary>
    public static IEnumerable<string> Projects =>
        new DirectoryInfo(Path.Combine(Repository.Root, "services")).GetDirectories().Select(folder => folder.Name);

    /// <summary>
    /// Only the call <c>AddSettings&lt;T&gt;("Section")</c> connects a class to its section. So this finds those calls
    /// in the source, in any file of a project, and then takes the properties from the compiled class.
    /// </summary>
    public static List<DeclaredSetting> FindAll() =>
        [.. Projects.SelectMany(project => FindIn(project, SourceOf(project)))];

    public static IEnumerable<DeclaredSetting> FindIn(string project, string source)
    {
        foreach (Match call in SettingsCall().Matches(source))
        {
            var className = call.Groups["class"].Value;
            var prefix = call.Groups["section"].Value.Replace(":", "__");
            if (prefix is "")
            {
                throw new InvalidOperationException($"In {project}, give the section of {className} as a literal.");
            }

            var type = TypesOf(project).Concat(TypesOf("Chassis")).First(type => type.Name == className);
            foreach (var property in type.GetProperties().Where(property => property.CanWrite))
            {
                yield return new($"{prefix}__{property.Name}", ReaderOf(project), type);
            }
        }
    }

    public static Type[] TypesOf(string project) => Assembly.Load($"Orderflow.{project}").GetTypes();

    public static string SourceOf(string project)
    {
        var folder = Path.Combine(Repository.Root, "services", project);
        var files = Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories);
        return string.Join('\n', files.Select(File.ReadAllText));
    }

    public bool IsReadBy(string program) => Reader is null || Reader == program;

    private static string? ReaderOf(string project) => project switch
    {
        "Console" => Stack.Gateway,
        _ when Programs.Contains(project) => project,
        _ => null,
    };

    // Matches AddSettings<X>("Section") and Settings.Read<X>(configuration.GetSection("Section")).
    // The methods' own declarations have T in place of a class, and do not match.
    [GeneratedRegex("""(AddSettings|Settings\.Read)<(\w+\.)*(?<class>\w{2,})>\(([^;")]*"(?<section>[\w:]+)")?""")]
    private static partial Regex SettingsCall();
}
