using Fluid;

namespace Orderflow.Notifications;

/// <summary>The three Liquid templates of a mail. A file of the same name in the shop's folder replaces the built-in one.</summary>
public sealed record Templates(IFluidTemplate Subject, IFluidTemplate Text, IFluidTemplate Html)
{
    private const string Setting = "Notifications__TemplateFolder";
    private static readonly string[] Names = ["subject.liquid", "text.liquid", "html.liquid"];

    /// <exception cref="SettingException">The folder is missing, or holds a template that would not be used or cannot be parsed.</exception>
    public static Templates Load(string? folder)
    {
        if (folder is not null && !Directory.Exists(folder))
        {
            throw new SettingException($"{Setting} is {folder}, which is not a folder. Give its full path.");
        }

        var own = folder is null ? [] : Directory.GetFiles(folder, "*.liquid").ToDictionary(path => Path.GetFileName(path));
        return own.Keys.Except(Names).FirstOrDefault() is { } stray
            ? throw new SettingException($"{Setting} holds {stray}, but the templates are called {string.Join(", ", Names)}.")
            : new(Parse(Names[0]), Parse(Names[1]), Parse(Names[2]));

        IFluidTemplate Parse(string name)
        {
            using var source = own.TryGetValue(name, out var path) ? new StreamReader(path) : new(typeof(Templates).Assembly.GetManifestResourceStream(name)!);
            return new FluidParser().TryParse(source.ReadToEnd(), out var template, out var error)
                ? template
                : throw new SettingException($"{Setting}: {name} is not valid Liquid: {error.ReplaceLineEndings(" ")}");
        }
    }
}
