using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Notifications;

public sealed record PreferenceRequest(MailKind[] Muted);

public sealed record PreferenceView(string Email, IReadOnlyList<MailKind> Muted);

public static class PreferenceEndpoints
{
    private const string AddressErased =
        "We no longer keep your address for this order, so you will get no more mails about it.";

    private static readonly TimeSpan CommitTimeout = TimeSpan.FromSeconds(10);

    public static void MapPreferences(this IEndpointRouteBuilder app)
    {
        var preferences = app.MapGroup("/notifications/preferences/{email}").WithTags("Notifications").Recorded();
        preferences.MapGet("", GetAsync).WithSummary("Read the kinds of mail that a buyer has muted");
        preferences.MapPut("", PutAsync).WithSummary("Set the kinds of mail that a buyer has muted");

        // A signed link needs no access key. Mail scanners open links, so GET changes nothing.
        var links = app.MapGroup(UnsubscribeLinks.Route + "/{token}").WithTags("Notifications").AllowAnyone();
        links.MapGet("", ShowButton).WithSummary("Show a buyer the button that mutes a kind of mail");
        links.MapPost("", UnsubscribeAsync).WithSummary("Mute a kind of mail in one click (RFC 8058)");
    }

    private static async Task<PreferenceView> GetAsync(string email, NotificationsDb db)
    {
        email = ParseEmail(email).ToLowerInvariant();
        var stored = await db.Preferences.SingleOrDefaultAsync(preference => preference.Email == email);
        return new(email, stored?.Muted ?? []);
    }

    private static async Task<PreferenceView> PutAsync(string email, JsonBody<PreferenceRequest> body, Writer writer)
    {
        email = ParseEmail(email);
        var stored = await writer.CommandAsync(rows => Preference.Of(email, rows).MuteOnly(body.Value.Muted, rows.Now));
        return new(stored.Email, stored.Muted);
    }

    private static ContentHttpResult ShowButton(
        string token, UnsubscribeLinks links, ShopSettings shop, HttpResponse response)
    {
        if (links.Verify(token) is not { } link)
        {
            return BrokenLinkPage(response, shop);
        }

        const string Form = """<form method="post"><button>Stop these mails</button></form>""";
        return Page(response, shop, $"Stop the mails that say {Meaning(link.Kind)}?", Form);
    }

    private static async Task<ContentHttpResult> UnsubscribeAsync(
        string token, UnsubscribeLinks links, ShopSettings shop, Writer writer, HttpResponse response)
    {
        if (links.Verify(token) is not { } link)
        {
            return BrokenLinkPage(response, shop);
        }

        var outcome = await writer.CommandAsync(rows => Preference.MuteByLink(link, rows), CommitTimeout);
        return outcome.Rows is []
            ? Page(response, shop, AddressErased, status: StatusCodes.Status404NotFound)
            : Page(response, shop, $"You will get no more mails that say {Meaning(link.Kind)}.");
    }

    private static string ParseEmail(string pathSegment)
    {
        var email = Query.Text("email", pathSegment.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase)) ?? "";
        if (new EmailAttribute().ProblemWith(email) is { } problem)
        {
            throw new RefusalException(Refusal.Invalid("email", problem));
        }

        return email;
    }

    private static string Meaning(MailKind kind) => kind switch
    {
        MailKind.Placed => "that we have your order",
        MailKind.Shipped => "that your order has shipped",
        MailKind.Cancelled => "that your order, or a part of it, is cancelled",
        MailKind.UnitsCancelled => "that a part of your order is cancelled",
        _ => "that you have been refunded",
    };

    private static ContentHttpResult BrokenLinkPage(HttpResponse response, ShopSettings shop) => Page(
        response, shop, "This link is not whole. Copy all of it from the mail.", status: StatusCodes.Status404NotFound);

    private static ContentHttpResult Page(
        HttpResponse response,
        ShopSettings shop,
        string message,
        string form = "",
        int status = StatusCodes.Status200OK)
    {
        const string Meta = """<meta charset="utf-8"><meta name="viewport" content="width=device-width">""";
        const string Style = "max-width:32rem;margin:4rem auto;padding:0 1rem;font:18px/1.5 system-ui,sans-serif";
        response.Headers.ContentSecurityPolicy =
            "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'";
        var name = HtmlEncoder.Default.Encode(shop.ShopName);
        return TypedResults.Text($"""
            <!DOCTYPE html>
            <html lang="en"><head>{Meta}<title>{name}</title></head>
            <body style="{Style}"><h1>{name}</h1><p>{message}</p>{form}</body></html>
            """, "text/html; charset=utf-8", statusCode: status);
    }
}
