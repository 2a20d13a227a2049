using System.Diagnostics;
using Microsoft.Extensions.Options;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Trace;

namespace Orderflow.Chassis;

/// <summary>
/// Wraps OpenTelemetry's span queue and OTLP exporter, and counts the spans that they lose. The SDK has a count of its
/// own, but that is experimental, costs time for every span, and treats a span whose export failed as processed.
/// </summary>
internal sealed class SpanExport : BatchActivityExportProcessor
{
    private readonly Exporter _exporter;
    private readonly int _maxQueued;

    private SpanExport(Exporter exporter, BatchExportProcessorOptions<Activity> batches)
        : base(
            exporter,
            batches.MaxQueueSize,
            batches.ScheduledDelayMilliseconds,
            batches.ExporterTimeoutMilliseconds,
            Math.Min(batches.MaxExportBatchSize, batches.MaxQueueSize))
    {
        _exporter = exporter;
        _maxQueued = batches.MaxQueueSize;
    }

    /// <summary>The number of spans that wait for their export, or are being exported.</summary>
    public long Queued => Interlocked.Read(ref _exporter.Queued);

    public static SpanExport From(IConfiguration configuration, Action<OtlpExporterOptions> configure)
    {
        // Only AddOtlpExporter reads the OTEL_* settings, and it accepts no other exporter than its own. So this builds
        // a provider that is never started, just to get the options.
        var services = new ServiceCollection().AddSingleton(configuration);
        services.AddOpenTelemetry().WithTracing(tracing => tracing.AddOtlpExporter("traces", configure));
        using var reader = services.BuildServiceProvider();
        var options = reader.GetRequiredService<IOptionsMonitor<OtlpExporterOptions>>().Get("traces");
        return new(new Exporter(options), options.BatchExportProcessorOptions);
    }

    // A span is counted until its export has ended. So the SDK's queue never fills, and drops no span uncounted.
    public override void OnEnd(Activity data)
    {
        if (!data.Recorded)
        {
            return;
        }

        if (Interlocked.Increment(ref _exporter.Queued) <= _maxQueued)
        {
            base.OnEnd(data);
            return;
        }

        Interlocked.Decrement(ref _exporter.Queued);
        Telemetry.Dropped.QueueWasFull();
    }

    private sealed class Exporter(OtlpExporterOptions options) : OtlpTraceExporter(options)
    {
        public long Queued;

        public override ExportResult Export(in Batch<Activity> activityBatch)
        {
            var spans = activityBatch.Count;
            var result = ExportResult.Failure;
            try
            {
                result = base.Export(activityBatch);
                return result;
            }
            finally
            {
                Interlocked.Add(ref Queued, -spans);
                Telemetry.Dropped.ExportFailed(result == ExportResult.Success ? 0 : spans);
            }
        }
    }
}
