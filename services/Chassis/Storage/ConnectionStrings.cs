using Npgsql;

namespace Orderflow.Chassis;

/// <summary>Checks the user's PostgreSQL connection string, and adds what Chassis depends on.</summary>
internal static class ConnectionStrings
{
    // A commit must be on disk, and a frozen client must not keep its locks. A plan that was made while a table was
    // empty must not scan the table once it has grown.
    private const string SafetyOptions =
        "-c synchronous_commit=on -c idle_in_transaction_session_timeout=30s -c enable_seqscan=off -c jit=off";

    /// <summary>Returns the host, or throws a <see cref="SettingException"/>.</summary>
    public static string Check(string? connectionString)
    {
        try
        {
            return new NpgsqlConnectionStringBuilder(connectionString).Host ?? throw new ArgumentException("No host.");
        }
        catch (Exception error) when (error is ArgumentException or KeyNotFoundException or FormatException)
        {
            throw new SettingException(
                "ConnectionStrings__Database must be a string such as Host=…;Database=…;Username=…;Password=….");
        }
    }

    /// <summary>The user's keys replace the defaults, but the user's options are added to the safety options.</summary>
    public static string Tune(string connectionString, string? password = null)
    {
        var given = new NpgsqlConnectionStringBuilder(connectionString);
        var tuned = new NpgsqlConnectionStringBuilder
        {
            MaxPoolSize = 20,
            CommandTimeout = 20,
            MaxAutoPrepare = 128,
            NoResetOnClose = true,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach (var key in given.Keys)
        {
            tuned[key] = given[key];
        }

        tuned.Options = $"{SafetyOptions} {given.Options}".Trim();
        tuned.Password = string.IsNullOrEmpty(password) ? tuned.Password : password;
        return tuned.ConnectionString;
    }
}
