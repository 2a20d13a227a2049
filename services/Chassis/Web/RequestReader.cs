using System.Collections.Concurrent;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json;

namespace Orderflow.Chassis;

/// <summary>
/// Reads JSON into a positional record, and validates it. A parameter that is not nullable is required, and its
/// validation attributes must hold. <see cref="JsonSerializer"/> would stop at the first error, but this reports all.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class RequestReader
{
    private const int DefaultMaxItems = 100;

    private static readonly ConcurrentDictionary<Type, Shape> Shapes = new();

    /// <summary>The result is complete only if nothing was added to <paramref name="errors"/>.</summary>
    public static T? Read<T>(JsonElement json, FieldErrors errors) where T : class
    {
        var request = (T?)ReadObject(typeof(T), json, "", errors);
        (request as ICheckedRequest)?.Check(errors);
        return request;
    }

    private static object? ReadObject(Type type, JsonElement json, string path, FieldErrors errors)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            errors.Add(path is "" ? "body" : path, "Must be an object.");
            return null;
        }

        var (constructor, fields) = Shapes.GetOrAdd(type, Shape.Of);
        var given = new JsonElement[fields.Length];
        var prefix = path is "" ? "" : path + ".";
        foreach (var property in json.EnumerateObject())
        {
            var name = FieldValues.NameOf(property);
            var index = Array.FindIndex(fields, field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (index < 0)
            {
                var names = string.Join(", ", fields.Select(field => field.Name));
                errors.Add(prefix + name, $"Is not a field. There are: {names}.");
            }
            else if (given[index].ValueKind != JsonValueKind.Undefined)
            {
                errors.Add(prefix + fields[index].Name, "Is given twice.");
            }
            else
            {
                given[index] = property.Value;
            }
        }

        var values = fields.Select((field, index) => ReadField(field, given[index], prefix + field.Name, errors));
        return constructor.Invoke([.. values]);
    }

    private static object? ReadField(Field field, JsonElement json, string path, FieldErrors errors)
    {
        var errorsBefore = errors.Count;
        var isMissing = json.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;
        var value = isMissing ? null : ReadValue(field, json, path, errors);
        if (value is null && field.IsRequired && errors.Count == errorsBefore)
        {
            errors.Add(path, "Is required.");
        }

        if (value is not (null or "") && Array.Find(field.Rules, rule => !rule.IsValid(value)) is { } broken)
        {
            errors.Add(path, Explain(broken, value));
        }

        return value;
    }

    private static object? ReadValue(Field field, JsonElement json, string path, FieldErrors errors)
    {
        var type = field.Type;
        if (type.IsArray)
        {
            return ReadList(type.GetElementType()!, json, path, errors, field.MaxItems);
        }

        if (type == typeof(Dictionary<string, string>))
        {
            return TextPairs.Read(json, path, errors, field.MaxItems);
        }

        if (type.IsClass && type != typeof(string))
        {
            return ReadObject(type, json, path, errors);
        }

        var (value, problem) = FieldValues.Read(type, json, field.TextRules);
        if (problem is not null)
        {
            errors.Add(path, problem);
        }

        return value;
    }

    private static Array? ReadList(Type itemType, JsonElement json, string path, FieldErrors errors, int maxItems)
    {
        if (json.ValueKind != JsonValueKind.Array)
        {
            errors.Add(path, "Must be a list.");
            return null;
        }

        if (json.GetArrayLength() > maxItems)
        {
            errors.Add(path, $"Must have at most {maxItems:N0} items.");
            return null;
        }

        var item = new Field(Name: "", itemType, IsRequired: true, Rules: [], MaxItems: 0, TextRules: null);
        var items = Array.CreateInstance(itemType, json.GetArrayLength());
        foreach (var (index, element) in json.EnumerateArray().Index())
        {
            items.SetValue(ReadField(item, element, $"{path}[{index}]", errors), index);
        }

        return items;
    }

    private static string Explain(ValidationAttribute rule, object value) => rule switch
    {
        RangeAttribute range => $"Must be from {range.Minimum:N0} to {range.Maximum:N0}.",
        MaxLengthAttribute most => $"Must have at most {most.Length:N0} characters.",
        MinLengthAttribute => "Must not be empty.",
        FieldRuleAttribute own => own.ProblemWith(value)!,
        _ => rule.FormatErrorMessage("This"),
    };

    private sealed record Field(
        string Name, Type Type, bool IsRequired, ValidationAttribute[] Rules, int MaxItems, TextAttribute? TextRules)
    {
        public static Field Of(ParameterInfo parameter) => new(
            Name: JsonNamingPolicy.CamelCase.ConvertName(parameter.Name!),
            Type: Nullable.GetUnderlyingType(parameter.ParameterType) ?? parameter.ParameterType,
            IsRequired: new NullabilityInfoContext().Create(parameter).WriteState == NullabilityState.NotNull,
            Rules: [.. parameter.GetCustomAttributes<ValidationAttribute>()],
            MaxItems: parameter.GetCustomAttribute<MaxLengthAttribute>()?.Length ?? DefaultMaxItems,
            TextRules: parameter.GetCustomAttribute<TextAttribute>());
    }

    /// <summary>What reflection tells about a request's record. It is cached, because reflection is slow.</summary>
    private sealed record Shape(ConstructorInfo Constructor, Field[] Fields)
    {
        public static Shape Of(Type type)
        {
            var constructor = type.GetConstructors().Single();
            return new(constructor, Array.ConvertAll(constructor.GetParameters(), Field.Of));
        }
    }
}
