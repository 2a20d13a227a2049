using System.Security.Claims;

namespace Orderflow.Gateway.Console;

/// <summary>Whoever has this tab open, and the API as their key sees it.</summary>
public sealed class Visitor(ApiWay way, Feeds feeds)
{
    public ClaimsPrincipal User { get; private set; } = new();

    public Api Api { get; private set; } = new(way, "");

    /// <summary>Null unless the key may read the event stream.</summary>
    public Feed? Feed { get; private set; }

    /// <summary>Raised when the visitor has changed something, since not every change makes an event.</summary>
    public Signal Acted { get; } = new();

    public (string Text, DateTimeOffset At) Notice { get; private set; } = ("", default);

    public Zone Zone { get; set; } = Zone.Utc;

    public bool IsAdmin => User.IsInRole(nameof(Role.Admin));

    public void Enter(ClaimsPrincipal user)
    {
        var key = user.FindFirstValue(Sessions.KeyClaim) ?? "";
        (User, Api) = (user, new(way, key));
        Feed = IsAdmin ? feeds.Of(key) : null;
    }

    public bool Is(Role role) => IsAdmin || User.IsInRole(role.ToString());

    /// <summary>Tells the visitor how an action went, and has every part of the page look again.</summary>
    public void Report(string text)
    {
        Notice = (text, Clock.Now);
        Acted.Raise();
    }
}
