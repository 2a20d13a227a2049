using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Orderflow.Chassis;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class Certificates
{
    /// <summary>
    /// Accepts a certificate for the right name if the system trusts it, or if an authority in the PEM file
    /// <paramref name="authorities"/> has signed it.
    /// </summary>
    public static RemoteCertificateValidationCallback Trusting(string? authorities) => (_, presented, chain, errors) =>
    {
        var isOnlyUntrusted = errors == SslPolicyErrors.RemoteCertificateChainErrors;
        if (!isOnlyUntrusted || authorities is null || chain is null || presented is not X509Certificate2 leaf)
        {
            return errors == SslPolicyErrors.None;
        }

        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.CustomTrustStore.ImportFromPemFile(authorities);
        return chain.Build(leaf);
    };
}
