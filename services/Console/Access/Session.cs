using System.Security.Claims;

namespace Orderflow.Gateway.Console;

/// <summary>One sign-in. All the tabs of a browser share it, so ending it stops them all.</summary>
public sealed class Session(string key, Role roles)
{
    public const string IdClaim = "session";

    public static readonly TimeSpan IdleTimeout = TimeSpan.FromHours(12);

    private readonly TaskCompletionSource _signedOut = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _lastUsedTicks = Clock.Now.UtcTicks;

    public string Id { get; } = Guid.NewGuid().ToString("N");

    public Task SignedOut => _signedOut.Task;

    public bool HasEnded => SignedOut.IsCompleted || Clock.Now.UtcTicks - _lastUsedTicks > IdleTimeout.Ticks;

    /// <summary>With open access, everybody is an admin and needs no key.</summary>
    public static Session ForOpenAccess() => new(key: "", Role.Admin);

    /// <summary>What the cookie holds. It names the session and its roles, and does not contain the key.</summary>
    public ClaimsPrincipal ToPrincipal()
    {
        var roleClaims = Enum.GetValues<Role>()
            .Where(role => roles.HasFlag(role))
            .Select(role => new Claim(ClaimTypes.Role, role.ToString()));
        return new(new ClaimsIdentity([new(IdClaim, Id), .. roleClaims], authenticationType: "key"));
    }

    /// <summary>Returns the access key for one call to the API.</summary>
    /// <exception cref="ApiException">The session has ended.</exception>
    public string UseKey()
    {
        if (HasEnded)
        {
            throw new ApiException(
                StatusCodes.Status401Unauthorized, "You are signed out. Reload the page to sign in.");
        }

        _lastUsedTicks = Clock.Now.UtcTicks;
        return key;
    }

    public void SignOut() => _signedOut.TrySetResult();
}
