namespace Orderflow.Gateway.Console;

/// <summary>The console is server-side Blazor. To the services, it is one more caller of the API.</summary>
public static class ConsoleSetup
{
    public static void AddConsole(this WebApplicationBuilder builder, ApiRouting routing)
    {
        // The build output has only a list of where the static files are. The published output has the files.
        builder.WebHost.UseStaticWebAssets();
        // Reloading adds a catch-all route, which would turn the API's 404s into 405s.
        builder.Configuration["ReloadStaticAssetsAtRuntime"] = "false";

        // A page whose browser has gone keeps asking the API for as long as it is retained.
        builder.Services.AddRazorComponents().AddInteractiveServerComponents(circuits =>
            circuits.DisconnectedCircuitRetentionPeriod = TimeSpan.FromSeconds(30));
        builder.Services.AddSingleton(routing).AddSingleton<Feeds>();
        builder.Services.AddScoped<Visitor>().AddScoped<Questions>().AddScoped<OrderNames>();
        builder.AddSessions();
        builder.AddGuards();
    }

    public static void MapConsole(this WebApplication app)
    {
        app.UseSessions();
        app.UseGuards();
        app.UseAuthorization();
        app.UseAntiforgery();

        app.MapStaticAssets().AllowAnyone().Untraced();
        app.MapSessions();
        app.MapDownloads();
        app.MapExportDownload();
        app.MapRazorComponents<App>()
            .AddInteractiveServerRenderMode(server => server.ContentSecurityFrameAncestorsPolicy = "'none'")
            .Guarded();
    }
}
