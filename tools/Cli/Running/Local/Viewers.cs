using System.Runtime.InteropServices;

namespace Orderflow.Cli.Running.Local;

/// <summary>Downloads the trace viewer and the mailbox if needed, and says how to start them without Docker.</summary>
internal sealed class Viewers(Home home)
{
    private const string DashboardVersion = "13.6.5";
    private const string Smtp4devVersion = "3.15.0";

    private readonly string _dashboard = home.PathOf($".local/tools/viewer-{DashboardVersion}");
    private readonly string _smtp4dev = home.PathOf($".local/tools/mailbox-{Smtp4devVersion}");

    public async Task<Launch> TracesAsync(PortPlan ports)
    {
        var program = Path.Combine(_dashboard, "Aspire.Dashboard");
        if (!File.Exists(program) && !OperatingSystem.IsWindows())
        {
            Console.WriteLine("Downloading the trace viewer");
            var download = home.PathOf(".local/tools/download");
            string[] options = [$"-p:ViewerVersion={DashboardVersion}", "--packages", download, "--verbosity", "quiet"];
            await Programs.Call("dotnet", ["restore", home.PathOf("deploy/local/Viewer.csproj"), .. options])
                .WithVariables([new("NUGET_FALLBACK_PACKAGES", "")])
                .ShowAsync("the trace viewer could not be downloaded");

            var package = Directory.GetDirectories(download, "aspire.dashboard.sdk.*")[0];
            var tools = Path.Combine(package, DashboardVersion, "tools");
            File.SetUnixFileMode(Path.Combine(tools, "Aspire.Dashboard"), Folders.OwnerOnly | UnixFileMode.UserExecute);
            Directory.Move(tools, _dashboard);
            Folders.Delete(download);
        }

        return new(_dashboard, [program], new()
        {
            ["HOME"] = DataOf("traces"),
            ["DOTNET_ROOT"] = DotnetRoot(),
            ["ASPNETCORE_URLS"] = $"http://127.0.0.1:{ports["traces"]}",
            ["ASPIRE_DASHBOARD_OTLP_ENDPOINT_URL"] = $"http://127.0.0.1:{ports["otlp"]}",
            ["ASPIRE_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS"] = "true",
            ["ASPIRE_DASHBOARD_TELEMETRY_OPTOUT"] = "true",
        });
    }

    /// <summary>Uses Mailpit, as Compose does. Uses smtp4dev if Mailpit is missing or smtp4dev has mail here.</summary>
    public async Task<Launch> MailboxAsync(PortPlan ports)
    {
        var data = DataOf("mailbox");
        var condaForge = File.Exists($"{data}/mailpit.db") ? ServerBuilds.CondaForge : ServerBuilds.ForNewData;
        var hasSmtp4devMail = File.Exists($"{data}/mail.db");
        if (condaForge is not null && !hasSmtp4devMail)
        {
            string[] mailpit =
            [
                $"{condaForge}/bin/mailpit",
                "--listen", $"127.0.0.1:{ports["mailbox"]}", "--smtp", $"127.0.0.1:{ports["smtp"]}",
                "--database", $"{data}/mailpit.db", "--max", "5000", "--disable-version-check", "--smtp-disable-rdns",
            ];
            return new(data, mailpit, []);
        }

        if (!File.Exists($"{_smtp4dev}/smtp4dev"))
        {
            Console.WriteLine("Downloading the mailbox");
            string[] options = ["--version", Smtp4devVersion, "--tool-path", _smtp4dev];
            await Programs.Call("dotnet", ["tool", "install", "Rnwood.Smtp4dev", .. options])
                .ReadAsync("the mailbox could not be downloaded");
        }

        string[] smtp4dev =
        [
            $"{_smtp4dev}/smtp4dev", $"--urls=http://127.0.0.1:{ports["mailbox"]}", $"--smtpport={ports["smtp"]}",
            "--bindaddress=127.0.0.1", "--allowremoteconnections-", "--disableipv6", "--imapport=", "--pop3port=",
            $"--baseappdatapath={data}", $"--db={data}/mail.db", "--messagestokeep=5000", "--locksettings",
        ];
        return new(data, smtp4dev, new() { ["HOME"] = data, ["DOTNET_ROOT"] = DotnetRoot() });
    }

    // The runtime is in ROOT/shared/Microsoft.NETCore.App/VERSION.
    private static string DotnetRoot() => Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());

    private string DataOf(string part) => Directory.CreateDirectory(Path.Combine(home.State, "data", part)).FullName;
}
