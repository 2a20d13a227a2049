namespace Orderflow.Notifications;

public static class PrivacySetup
{
    /// <summary>Names the rows that hold personal data. Chassis erases and exports them on request.</summary>
    public static void AddPrivacy(this ServiceBuilder service) => service
        .Erase<Correspondence>()
        .Erase<TextThread>()
        .Erase<SandboxText>()
        .Erase<Preference>(Preference.OfBuyer, Preference.Forget);
}
