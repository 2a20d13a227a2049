using System.Text.RegularExpressions;
using Fluid;

namespace Orderflow.Notifications;

/// <summary>
/// The Liquid templates of a mail and a text message. A file of the same name in the shop's folder replaces the
/// built-in one. A file in a subfolder such as <c>de</c> or <c>de-AT</c> replaces both for that locale.
/// <c>Explanation</c> and <c>Description</c> produce two of the values that the other four templates print.
/// </summary>
public sealed partial record Templates(
    IFluidTemplate Subject, IFluidTemplate Text, IFluidTemplate Html, IFluidTemplate Sms,
    IFluidTemplate Explanation, IFluidTemplate Description)
{
    private const string Setting = "Notifications__TemplateFolder";
    private const string SubjectFile = "subject.liquid";
    private const string TextFile = "text.liquid";
    private const string HtmlFile = "html.liquid";
    private const string SmsFile = "sms.liquid";
    private const string ExplanationFile = "explanation.liquid";
    private const string DescriptionFile = "description.liquid";

    private static readonly string[] Names =
        [SubjectFile, TextFile, HtmlFile, SmsFile, ExplanationFile, DescriptionFile];

    private Dictionary<string, Templates> Translations { get; } = [];

    /// <summary>
    /// The templates for <see cref="MailKind.UnitsCancelled"/>, if they differ. A shop's template that was written for
    /// the other four kinds would say nothing, or something false. So it is used only if it names this kind.
    /// </summary>
    private Templates? OfCancelledUnits { get; init; }

    /// <exception cref="SettingException">
    /// The folder is missing, or holds a template that would not be used or cannot be parsed.
    /// </exception>
    public static Templates Load(string? folder)
    {
        if (folder is not null && !Directory.Exists(folder))
        {
            throw new SettingException($"{Setting} is {folder}, which is not a folder. Give its full path.");
        }

        var builtIn = new Templates(
            BuiltIn(SubjectFile), BuiltIn(TextFile), BuiltIn(HtmlFile), BuiltIn(SmsFile),
            BuiltIn(ExplanationFile), BuiltIn(DescriptionFile));
        if (folder is null)
        {
            return builtIn;
        }

        var shopTemplates = builtIn.ReplacedFrom(folder, "");

        // The shortest names come first, so that de is loaded before de-AT falls back to it.
        var locales = Directory.GetDirectories(folder)
            .Select(path => Path.GetFileName(path))
            .Where(name => LanguageTag().IsMatch(name))
            .OrderBy(name => name.Length);
        foreach (var locale in locales)
        {
            var normalised = Locales.Fallbacks(locale).First();
            shopTemplates.Translations[normalised] = shopTemplates.Nearest(locale).ReplacedFrom(folder, locale);
        }

        return shopTemplates;
    }

    public Templates For(string? locale, MailKind kind)
    {
        var nearest = Nearest(locale);
        return kind == MailKind.UnitsCancelled ? nearest.OfCancelledUnits ?? nearest : nearest;
    }

    private static IFluidTemplate BuiltIn(string name)
    {
        using var source = new StreamReader(typeof(Templates).Assembly.GetManifestResourceStream(name)!);
        return new FluidParser().Parse(source.ReadToEnd());
    }

    private Templates Nearest(string? locale)
    {
        var translations = Locales.Fallbacks(locale).Select(Translations.GetValueOrDefault);
        return translations.FirstOrDefault(found => found is not null) ?? this;
    }

    private Templates ReplacedFrom(string folder, string locale)
    {
        var files = Directory.GetFiles(Path.Combine(folder, locale), "*.liquid")
            .ToDictionary(path => Path.GetFileName(path));
        if (files.Keys.Except(Names).FirstOrDefault() is { } unknown)
        {
            var allowed = string.Join(", ", Names);
            throw new SettingException(
                $"{Setting} holds {Path.Combine(locale, unknown)}, but the templates are called {allowed}.");
        }

        var inherited = OfCancelledUnits ?? this;

        // A shop's own SMS template may contain required wording, or leave out some kinds to save money. So if the shop
        // has one, the fallback is an empty template, which sends nothing.
        var fallbackSms = files.ContainsKey(SmsFile) ? new FluidParser().Parse("") : inherited.Sms;
        var explanation = Parse(ExplanationFile) ?? Explanation;
        var description = Parse(DescriptionFile) ?? Description;
        return new(
            Parse(SubjectFile) ?? Subject, Parse(TextFile) ?? Text, Parse(HtmlFile) ?? Html, Parse(SmsFile) ?? Sms,
            explanation, description)
        {
            OfCancelledUnits = new(
                ParseIfItNamesTheKind(SubjectFile) ?? inherited.Subject,
                ParseIfItNamesTheKind(TextFile) ?? inherited.Text,
                ParseIfItNamesTheKind(HtmlFile) ?? inherited.Html,
                ParseIfItNamesTheKind(SmsFile) ?? fallbackSms,
                explanation,
                description),
        };

        IFluidTemplate? ParseIfItNamesTheKind(string name)
        {
            var namesTheKind = files.TryGetValue(name, out var path)
                && File.ReadAllText(path).Contains(Json.Name(MailKind.UnitsCancelled), StringComparison.Ordinal);
            return namesTheKind ? Parse(name) : null;
        }

        IFluidTemplate? Parse(string name)
        {
            if (!files.TryGetValue(name, out var path))
            {
                return null;
            }

            if (!new FluidParser().TryParse(File.ReadAllText(path), out var template, out var error))
            {
                throw new SettingException(
                    $"{Setting}: {Path.Combine(locale, name)} is not valid Liquid: {error.ReplaceLineEndings(" ")}");
            }

            return template;
        }
    }

    [GeneratedRegex(@"^[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,8})*\z")]
    private static partial Regex LanguageTag();
}
