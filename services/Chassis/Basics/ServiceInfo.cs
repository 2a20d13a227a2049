using System.Collections.Frozen;
using System.Reflection;
using System.Security.Cryptography;

namespace Orderflow.Chassis;

/// <summary>Which service this process is. Its queue has the same name.</summary>
internal sealed class ServiceInfo(string name, Assembly assembly)
{
    private static readonly Assembly Contracts = typeof(IEvent).Assembly;

    public string Name => name;

    /// <summary>The assembly that has the service's tables.</summary>
    public Assembly Assembly => assembly;

    /// <summary>The service's assembly, and the libraries from which it can take events and intents.</summary>
    public IReadOnlyList<Assembly> Assemblies => field ??= WithLibraries(assembly);

    /// <summary>The events that the service can publish. Of two with the same name, the nearer one counts.</summary>
    public FrozenSet<Type> EventTypes => field ??= Assemblies
        .Prepend(Contracts)
        .SelectMany(Chassis.EventTypes.In)
        .DistinctBy(Chassis.EventTypes.NameOf)
        .ToFrozenSet();

    /// <summary>Changes whenever the service's code does.</summary>
    public string Build => field ??= Convert.ToHexStringLower(
        SHA256.HashData([.. Assemblies.SelectMany(code => code.ManifestModule.ModuleVersionId.ToByteArray())]));

    /// <summary>Follows the references to every assembly that is built on the contracts or on Chassis.</summary>
    private static List<Assembly> WithLibraries(Assembly service)
    {
        List<Assembly> found = [service];
        for (var next = 0; next < found.Count; next++)
        {
            var references = found[next].GetReferencedAssemblies().Where(reference => !IsOfTheFramework(reference));
            var libraries = references.Select(TryLoad).OfType<Assembly>().Where(UsesOrderflow);
            found.AddRange([.. libraries.Except(found)]);
        }

        return found;
    }

    private static bool IsOfTheFramework(AssemblyName reference) =>
        reference.Name!.Split('.')[0] is "System" or "Microsoft";

    private static bool UsesOrderflow(Assembly library) => library.GetReferencedAssemblies().Any(reference =>
        reference.Name == Contracts.GetName().Name || reference.Name == typeof(ServiceInfo).Assembly.GetName().Name);

    private static Assembly? TryLoad(AssemblyName reference)
    {
        try
        {
            return Assembly.Load(reference);
        }
        catch (FileNotFoundException)
        {
            // A design-time package is referenced, but is not deployed.
            return null;
        }
    }
}
