using OpenTelemetry.Logs;
using OpenTelemetry.Trace;

namespace Orderflow.Chassis;

/// <summary>Turns a web application into an Orderflow service: a database, a queue, an outbox and a writer.</summary>
public static class Service
{
    private const int FlushMilliseconds = 2000;

    /// <param name="builder">The application.</param>
    /// <param name="name">Names the service's queue, and the service in traces.</param>
    public static ServiceBuilder AddService<TDb>(this WebApplicationBuilder builder, string name) where TDb : ServiceDb
    {
        var service = new ServiceInfo(name, typeof(TDb).Assembly);
        var parts = new ServiceParts(service, builder.Services);

        builder.AddWebDefaults(name);
        builder.SetBodyDeadline(BodyDeadline.AtService);
        builder.Services.AddSingleton(service);
        builder.Services.AddApiDescription();
        builder.AddStorage<TDb>(parts.Hooks);
        builder.AddMessaging(service, parts.Handlers);
        builder.AddFeatures(parts);
        AddBackgroundServices(builder.Services);

        return new(parts);
    }

    /// <summary>Migrates the database and serves until stopped. With the argument <c>provision</c>, only declares the queue.</summary>
    public static async Task RunServiceAsync(this WebApplication app)
    {
        Settings.Require(() => Bus.Nodes(app.Configuration));
        if (Environment.GetCommandLineArgs() is [_, "provision"])
        {
            await app.Services.GetRequiredService<Listener>().ProvisionAsync(TimeSpan.FromMinutes(2));
            return;
        }

        try
        {
            await app.StartServiceAsync();
        }
        catch (SettingException error)
        {
            Settings.Exit(error);
        }

        await app.WaitForShutdownAsync();

        // The exporters send what they still hold.
        app.Services.GetService<TracerProvider>()?.ForceFlush(FlushMilliseconds);
        app.Services.GetService<LoggerProvider>()?.ForceFlush(FlushMilliseconds);
    }

    /// <summary>Starts the service and returns, for a host that does more than serve, such as a test.</summary>
    public static async Task StartServiceAsync(this WebApplication app)
    {
        Settings.Require(() => Database.Check(app.Configuration.GetConnectionString("Database")));
        app.UseWebDefaults();
        app.Use(StaffAction.TrackAsync);
        app.MapOpenApi("/openapi.json").AllowAnyone().Untraced();
        app.MapGet("/health", Health.CheckAsync).AllowAnyone().Uncounted().Untraced().ExcludeFromDescription();
        app.MapDiscrepancies();
        app.MapExportShare();
        await app.Services.GetRequiredService<Database>().MigrateAsync(CancellationToken.None);
        await app.Services.GetRequiredService<KeyRegistry>().JoinAsync();
        await app.StartAsync();
    }

    /// <summary>
    /// They start in this order and stop in reverse. So at a stop, what was received is committed, and what was committed
    /// is published.
    /// </summary>
    private static void AddBackgroundServices(IServiceCollection services)
    {
        services.AddHostedService(provider => provider.GetRequiredService<KeyRegistry>());
        services.AddHostedService(provider => provider.GetRequiredService<BusHost>());
        services.AddHostedService<Relay>();
        services.AddHostedService(provider => provider.GetRequiredService<Writer>());
        services.AddHostedService(provider => provider.GetRequiredService<RowChanges>());
        services.AddHostedService<RestoreCheck>();
        services.AddHostedService(provider => provider.GetRequiredService<ObserverLifecycle>());
        services.AddHostedService<Scheduler>();
    }
}
