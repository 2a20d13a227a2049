using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Orderflow.Chassis;

/// <summary>Exports traces, metrics and logs over OTLP, as the standard <c>OTEL_*</c> variables say.</summary>
internal static class TelemetrySetup
{
    public static void AddTelemetry(this WebApplicationBuilder builder, string service)
    {
        var configuration = builder.Configuration;
        var configureTraces = ExporterSetupFor("TRACES", configuration);
        var configureMetrics = ExporterSetupFor("METRICS", configuration);
        var configureLogs = ExporterSetupFor("LOGS", configuration);
        var telemetry = builder.Services.AddOpenTelemetry().ConfigureResource(resource =>
            resource.AddService(service, serviceNamespace: null).AddEnvironmentVariableDetector());

        // Spans are made even when nobody collects them, because every order reports its trace id.
        telemetry.WithTracing(tracing =>
        {
            tracing.AddSource(Spans.SourceName).AddAspNetCoreInstrumentation(RequestTracing.Configure);
            if (IsExported("TRACES", configuration))
            {
                tracing.AddProcessor(_ => SpanExport.From(configuration, configureTraces));
            }
        });

        if (IsExported("METRICS", configuration))
        {
            telemetry.WithMetrics(metrics => metrics
                .AddMeter(Telemetry.Meter.Name, "System.Runtime", "Microsoft.AspNetCore.Hosting")
                .AddOtlpExporter("metrics", configureMetrics));
        }

        if (IsExported("LOGS", configuration))
        {
            telemetry.WithLogging(
                logs => logs.AddOtlpExporter("logs", configureLogs),
                options =>
                {
                    options.IncludeScopes = true;
                    options.IncludeFormattedMessage = true;
                });
        }
    }

    private static bool IsExported(string signal, ConfigurationManager configuration)
    {
        var hasEndpoint = !string.IsNullOrEmpty(configuration["OTEL_EXPORTER_OTLP_ENDPOINT"])
            || !string.IsNullOrEmpty(configuration[$"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"]);
        return hasEndpoint && configuration[$"OTEL_{signal}_EXPORTER"] != "none";
    }

    /// <summary>Applies a signal's own endpoint, because <c>AddOtlpExporter</c> reads only the shared one.</summary>
    private static Action<OtlpExporterOptions> ExporterSetupFor(string signal, ConfigurationManager configuration)
    {
        var endpoint = Settings.Require(() => OwnEndpointOf(signal, configuration));
        return exporter =>
        {
            if (endpoint is not null)
            {
                exporter.Endpoint = endpoint;
            }
        };
    }

    private static Uri? OwnEndpointOf(string signal, ConfigurationManager configuration)
    {
        var name = $"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT";
        var text = configuration[name];
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        return Uri.TryCreate(text, UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
            ? address
            : throw new SettingException($"{name} must be an address such as http://collector:4317.");
    }
}
