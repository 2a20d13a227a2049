using System.Collections.Concurrent;
using System.Security.Claims;
using System.Xml.Linq;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.AspNetCore.DataProtection.XmlEncryption;

namespace Orderflow.Gateway.Console;

/// <summary>Signing in and out. Only the console reads the cookie: the API accepts nothing but bearer keys.</summary>
public static class Sessions
{
    public const string SignInPath = "/console/sign-in";
    public const string SignOutPath = "/console/sign-out";
    public const string HomePath = "/console";

    public static void AddSessions(this WebApplicationBuilder builder)
    {
        builder.Services.AddSingleton<SessionStore>();
        builder.Services.AddAuthorization().AddCascadingAuthenticationState().AddAuthentication().AddCookie(options =>
        {
            options.Cookie.Name = "orderflow";
            options.Cookie.HttpOnly = true;
            options.Cookie.SameSite = SameSiteMode.Strict;
            options.LoginPath = SignInPath;
            options.AccessDeniedPath = HomePath;
            options.Events.OnValidatePrincipal = RejectEndedSessionAsync;
        });

        // A restart ends every session, so the keys that encrypt the cookies need not be written to disk.
        builder.Services.Configure<KeyManagementOptions>(keys =>
        {
            keys.XmlRepository = new InMemory();
            keys.XmlEncryptor = new NullXmlEncryptor();
        });

        // These two loggers would report the unstored keys, and each cookie from before a restart, as a fault.
        builder.Logging
            .AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error)
            .AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.None);
    }

    public static void UseSessions(this WebApplication app)
    {
        app.UseAuthentication();
        if (app.Services.GetRequiredService<AccessKeys>().IsOpen)
        {
            app.Use((http, next) =>
            {
                http.User = Session.ForOpenAccess().ToPrincipal();
                return next(http);
            });
        }
    }

    public static void MapSessions(this IEndpointRouteBuilder app)
    {
        app.MapGet(HomePath, (ClaimsPrincipal user) =>
            TypedResults.Redirect(Section.For(user).FirstOrDefault()?.Path ?? SignInPath)).Guarded();

        // A tab that has lost its connection asks this, to learn whether reconnecting can succeed.
        app.MapGet("/console/is-signed-in", (HttpContext http) =>
        {
            http.Response.Headers.CacheControl = "no-store";
            return http.User.Identity?.IsAuthenticated == true;
        }).Guarded();

        app.MapPost(SignOutPath, async (HttpContext http, SessionStore sessions) =>
        {
            sessions.Find(http.User)?.SignOut();
            await http.SignOutAsync();
            return TypedResults.Redirect(SignInPath);
        }).Guarded();
    }

    private static Task RejectEndedSessionAsync(CookieValidatePrincipalContext context)
    {
        var sessions = context.HttpContext.RequestServices.GetRequiredService<SessionStore>();
        if (sessions.Find(context.Principal) is null)
        {
            context.RejectPrincipal();
        }

        return Task.CompletedTask;
    }

    private sealed class InMemory : IXmlRepository
    {
        private readonly ConcurrentQueue<XElement> _elements = new();

        public IReadOnlyCollection<XElement> GetAllElements() => [.. _elements];

        public void StoreElement(XElement element, string friendlyName) => _elements.Enqueue(element);
    }
}
