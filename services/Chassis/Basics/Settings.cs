using System.ComponentModel.DataAnnotations;
using System.Reflection;

namespace Orderflow.Chassis;

/// <summary>A setting that the service cannot start with. The message names it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SettingException(string message) : Exception(message);

public static class Settings
{
    /// <summary>Reads and checks a section, and registers the result. A bad setting ends the process.</summary>
    public static T AddSettings<T>(this WebApplicationBuilder builder, string section) where T : class, new()
    {
        var settings = Require(() => Read<T>(builder.Configuration.GetSection(section)));
        builder.Services.AddSingleton(settings);
        return settings;
    }

    /// <summary>Ends the process with one line, rather than a stack trace, if a setting is bad.</summary>
    public static T Require<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (SettingException error)
        {
            Exit(error);
            throw;
        }
    }

    internal static void Exit(SettingException error)
    {
        Console.Error.WriteLine($"Bad setting: {error.Message}");
        Environment.Exit(78);
    }

    /// <summary>An empty value counts as unset, because Compose passes an unset variable on as empty.</summary>
    internal static T Read<T>(IConfigurationSection section) where T : class, new()
    {
        var settings = new T();
        var properties = typeof(T).GetProperties().Where(property => property.CanWrite).ToList();
        var prefix = section.Path.Replace(":", "__", StringComparison.Ordinal) + "__";
        foreach (var given in section.GetChildren().Where(child => !string.IsNullOrWhiteSpace(child.Value)))
        {
            var property = properties.Find(known => known.Name.Equals(given.Key, StringComparison.OrdinalIgnoreCase));
            if (property is null)
            {
                var names = string.Join(", ", properties.Select(known => prefix + known.Name));
                throw new SettingException($"{prefix}{given.Key} is not a setting. There are: {names}.");
            }

            property.SetValue(settings, Convert(given.Value!.Trim(), property, prefix + property.Name));
        }

        List<ValidationResult> problems = [];
        if (!Validator.TryValidateObject(settings, new(settings), problems, validateAllProperties: true))
        {
            var messages = problems.Select(problem => $"{prefix}{problem.MemberNames.First()}: {problem.ErrorMessage}");
            throw new SettingException(string.Join(' ', messages));
        }

        return settings;
    }

    private static object? Convert(string text, PropertyInfo property, string name)
    {
        var type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        if (type == typeof(string[]))
        {
            return text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        }

        var badValue = new SettingException($"{name} is \"{text}\", but must be {Describe(type)}.");

        // A bare "30" would be read as thirty days, and "7" as a member of any enum.
        if ((type.IsEnum || type == typeof(TimeSpan)) && int.TryParse(text, out _))
        {
            throw badValue;
        }

        try
        {
            return TypeDescriptor.GetConverter(type).ConvertFromInvariantString(text);
        }
        catch (Exception error) when (error is FormatException or ArgumentException or OverflowException)
        {
            throw badValue;
        }
    }

    private static string Describe(Type type) => type switch
    {
        { IsEnum: true } => "one of " + string.Join(", ", Enum.GetNames(type)).ToLowerInvariant(),
        _ when type == typeof(TimeSpan) => "a duration such as 00:30:00 or 1.00:00:00",
        _ when type == typeof(bool) => "true or false",
        _ when type == typeof(int) => "a whole number",
        _ => $"a valid {type.Name}",
    };
}
