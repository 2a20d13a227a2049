using Microsoft.Net.Http.Headers;
using Microsoft.OpenApi;
using RouteDescription = Microsoft.AspNetCore.Mvc.ApiExplorer.ApiDescription;

namespace Orderflow.Chassis;

/// <summary>A parameter that a type binds for itself, and that OpenAPI would therefore miss.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record DescribedParameter(string Name, string Description, bool InHeader = false);

internal static class ApiDescription
{
    public static void AddApiDescription(this IServiceCollection services) => services.AddOpenApi(options =>
    {
        options.AddOperationTransformer((operation, context, _) =>
        {
            DescribeAccess(operation, context.Description);
            DescribeParameters(operation, context.Description);
            DescribeETags(operation, context.Description);
            return Task.CompletedTask;
        });
        options.AddSchemaTransformer((schema, context, _) =>
        {
            DescribeConvertedType(schema, context.JsonTypeInfo.Type);
            return Task.CompletedTask;
        });
    });

    private static void DescribeAccess(OpenApiOperation operation, RouteDescription route)
    {
        var audience = Audience.Of(route.ActionDescriptor.EndpointMetadata);
        var roles = audience.IsPublic ? "anyone" : audience.Roles.ToString().ToLowerInvariant();
        operation.Description = $"For: {roles}.";
        operation.Security = audience.IsPublic ? [] : null;
    }

    private static void DescribeParameters(OpenApiOperation operation, RouteDescription route)
    {
        foreach (var parameter in route.ActionDescriptor.EndpointMetadata.OfType<DescribedParameter>())
        {
            operation.Parameters ??= [];
            operation.Parameters.Add(new OpenApiParameter
            {
                Name = parameter.Name,
                Description = parameter.Description,
                In = parameter.InHeader ? ParameterLocation.Header : ParameterLocation.Query,
                Schema = new OpenApiSchema { Type = JsonSchemaType.String },
            });
        }
    }

    /// <summary>Amounts and times have our own JSON converters, which hide their form from the generator.</summary>
    private static void DescribeConvertedType(OpenApiSchema schema, Type declared)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (type == typeof(decimal) || type == typeof(DateTimeOffset))
        {
            var isNullable = type != declared;
            schema.Type = isNullable ? JsonSchemaType.String | JsonSchemaType.Null : JsonSchemaType.String;
            schema.Format = type == typeof(decimal) ? "decimal" : "date-time";
        }
    }

    private static void DescribeETags(OpenApiOperation operation, RouteDescription route)
    {
        var isConditional = route.ActionDescriptor.EndpointMetadata.Contains(Preconditions.IfMatch);
        var answers = operation.Responses ??= [];
        foreach (var answer in route.SupportedResponseTypes)
        {
            var hasTag = typeof(ITagged).IsAssignableFrom(answer.Type) || (isConditional && answer.StatusCode < 300);
            if (hasTag && answers.GetValueOrDefault($"{answer.StatusCode}") is OpenApiResponse described)
            {
                described.Headers ??= new Dictionary<string, IOpenApiHeader>();
                described.Headers[HeaderNames.ETag] = new OpenApiHeader
                {
                    Description = "Stands for the fields that people edit. Send it as If-Match with the next change.",
                    Schema = new OpenApiSchema { Type = JsonSchemaType.String },
                };
            }
        }

        if (isConditional)
        {
            answers["412"] = new OpenApiResponse { Description = "A precondition failed, and nothing was changed." };
        }
    }
}
