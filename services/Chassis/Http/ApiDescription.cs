using Microsoft.OpenApi;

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
            var audience = Audience.Of(context.Description.ActionDescriptor.EndpointMetadata);
            var roles = audience.IsPublic ? "anyone" : audience.Roles.ToString().ToLowerInvariant();
            operation.Description = $"For: {roles}.";
            operation.Security = audience.IsPublic ? [] : null;

            foreach (var parameter in context.Description.ActionDescriptor.EndpointMetadata.OfType<DescribedParameter>())
            {
                (operation.Parameters ??= []).Add(new OpenApiParameter
                {
                    Name = parameter.Name,
                    Description = parameter.Description,
                    In = parameter.InHeader ? ParameterLocation.Header : ParameterLocation.Query,
                    Schema = new OpenApiSchema { Type = JsonSchemaType.String },
                });
            }

            return Task.CompletedTask;
        });

        // These have converters of our own, which hide their shape from the generator.
        options.AddSchemaTransformer((schema, context, _) =>
        {
            var declared = context.JsonTypeInfo.Type;
            var type = Nullable.GetUnderlyingType(declared) ?? declared;
            if (type == typeof(decimal) || type == typeof(DateTimeOffset))
            {
                schema.Type = type == declared ? JsonSchemaType.String : JsonSchemaType.String | JsonSchemaType.Null;
                schema.Format = type == typeof(decimal) ? "decimal" : "date-time";
            }

            return Task.CompletedTask;
        });
    });
}
