using System.Collections.Concurrent;
using System.Security.Claims;
using System.Xml.Linq;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.AspNetCore.DataProtection.XmlEncryption;

namespace Orderflow.Gateway.Console;

/// <summary>Keeps a visitor's key in an encrypted cookie. Only the console reads it: the API knows nothing but bearer keys.</summary>
public static class Sessions
{
    public const string SignInPath = "/console/sign-in";
    public const string SignOutPath = "/console/sign-out";
    public const string HomePath = "/console";
    public const string KeyClaim = "key";

    public static void AddSessions(this WebApplicationBuilder builder)
    {
        builder.Services.AddAuthorization().AddCascadingAuthenticationState().AddAuthentication().AddCookie(session =>
        {
            (session.Cookie.Name, session.Cookie.HttpOnly, session.Cookie.SameSite) = ("orderflow", true, SameSiteMode.Strict);
            (session.LoginPath, session.AccessDeniedPath, session.ExpireTimeSpan) = (SignInPath, HomePath, TimeSpan.FromHours(12));
        });

        // Access keys change only with a restart, and a restart ends every session. So no cookie outlives its key, and nothing is written to disk.
        builder.Services.Configure<KeyManagementOptions>(keys => (keys.XmlRepository, keys.XmlEncryptor) = (new InMemory(), new NullXmlEncryptor()));
        // These would report that choice, and each cookie from before a restart, as a fault.
        builder.Logging.AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error).AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.None);
    }

    public static void UseSessions(this WebApplication app)
    {
        app.UseAuthentication();
        if (app.Services.GetRequiredService<AccessKeys>().IsOpen)
        {
            app.Use((http, next) =>
            {
                http.User = Holder("", Role.Admin);
                return next(http);
            });
        }
    }

    public static void MapSessions(this IEndpointRouteBuilder app)
    {
        app.MapGet(HomePath, (ClaimsPrincipal user) => TypedResults.Redirect(Section.For(user).FirstOrDefault()?.Path ?? SignInPath)).Guarded();

        // Binding the form is what makes the framework check its antiforgery token.
        app.MapPost(SignOutPath, async (IFormCollection form, HttpContext http) =>
        {
            await http.SignOutAsync();
            return TypedResults.Redirect(SignInPath);
        }).Guarded();
    }

    public static ClaimsPrincipal Holder(string key, Role roles) => new(new ClaimsIdentity(
        [new(KeyClaim, key), .. Enum.GetValues<Role>().Where(role => roles.HasFlag(role)).Select(role => new Claim(ClaimTypes.Role, role.ToString()))],
        authenticationType: "key"));

    private sealed class InMemory : IXmlRepository
    {
        private readonly ConcurrentQueue<XElement> _elements = new();

        public IReadOnlyCollection<XElement> GetAllElements() => [.. _elements];

        public void StoreElement(XElement element, string friendlyName) => _elements.Enqueue(element);
    }
}
