using System.Text.RegularExpressions;
using Orderflow.Cli;
using Orderflow.Cli.Running;
using Orderflow.Cli.Running.Local;
using Orderflow.Harness;

namespace Orderflow.Tests.Tools;

/// <summary>The parts of the orderflow command that need no running system.</summary>
public sealed partial class RunningTests : IDisposable
{
    private static readonly Home Checkout = new(Repository.Root);

    private readonly Scratch _scratch = new();

    [Fact]
    public async Task The_secrets_are_all_that_production_needs_private_and_never_overwritten()
    {
        _scratch.Write("deploy/services.txt", File.ReadAllText(Checkout.PathOf("deploy/services.txt")));
        var home = new Home(_scratch.Root);
        var required = Required().Matches(File.ReadAllText(Checkout.PathOf("docker-compose.production.yml"))).Select(name => name.Groups[1].Value)
            .Except(["Billing__Provider", "Notifications__Smtp__Host"]).ToList();

        await Secrets.WriteAsync(home);
        var secrets = required.ConvertAll(home.Secret);

        Assert.All(secrets, secret => Assert.Matches("^[0-9a-f]{48}$", secret));
        Assert.Distinct(secrets);
        Assert.Matches("^[0-9a-f]{64}$", home.Secret("Secrets__Keys"));
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(_scratch[".env"]) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        await Assert.ThrowsAsync<ToolException>(() => Secrets.WriteAsync(home));
        Assert.Equal(secrets, required.Select(home.Secret));
    }

    [Theory]
    [InlineData("Stalls__After", true)]
    [InlineData("Database__Restored", true)]
    [InlineData("Secrets__Keys", true)]
    [InlineData("Broker__KeepPublished", true)]
    [InlineData("OTEL_SDK_DISABLED", true)]
    [InlineData("Broker__Username", false)]
    [InlineData("Broker__Password", false)]
    [InlineData("Database__Password", false)]
    [InlineData("Orders__BankDeadline", false)]
    [InlineData("billing__stripe__apikey", false)]
    [InlineData("Later__Foo", true)]
    [InlineData("ConnectionStrings__Database", false)]
    [InlineData("Services__Orders", false)]
    [InlineData("ASPNETCORE_Kestrel__Limits", false)]
    [InlineData("PATH", false)]
    public void An_observer_takes_over_the_common_settings_and_no_services_login(string setting, bool isShared) =>
        Assert.Equal(isShared, new SettingScope(Checkout.Services).IsShared(setting));

    [Fact]
    public void A_list_of_bare_names_with_windows_line_ends_is_read()
    {
        _scratch.Write("deploy/services.txt", "# A remark\r\nOrders /orders\r\n\r\nRewards\r\n");

        Assert.Equal(["Orders", "Rewards"], new Home(_scratch.Root).Services);
    }

    [Theory]
    [InlineData("Rewards", "rewards")]
    [InlineData("My.Shop-Rewards 2", "my_shop_rewards_2")]
    [InlineData("Billing", null)]
    [InlineData("Orderflow", null)]
    [InlineData("Postgres", null)]
    [InlineData("pg_monitor", null)]
    [InlineData("2nd", null)]
    public void An_observer_is_named_after_its_project_unless_that_name_is_taken(string project, string? name)
    {
        _scratch.Write($"{project}.csproj", "");
        var observer = ObserverProject.At(_scratch.Root);

        var refusal = Record.Exception(() => observer.CheckName(Checkout));

        Assert.Equal(name, refusal is ToolException ? null : observer.Name);
    }

    [Theory]
    [InlineData("whole", "{0}  orders.sql.gz\n", null)]
    [InlineData("cut", "{0}  orders.sql.gz\n", "see orders.sql.gz")]
    [InlineData("whole", "{0}  billing.sql.gz\n", "see billing.sql.gz")]
    [InlineData("whole", "{0}  ../orders.sql.gz\n", "see SHA256SUMS")]
    [InlineData("whole", "", "see SHA256SUMS")]
    public async Task A_damaged_backup_is_refused_with_the_file_at_fault(string content, string list, string? fault)
    {
        _scratch.Write("orders.sql.gz", "whole");
        _scratch.Write("SHA256SUMS", list.Replace("{0}", await Backup.HashAsync(_scratch["orders.sql.gz"])));
        _scratch.Write("orders.sql.gz", content);

        var refusal = await Record.ExceptionAsync(() => Restore.CheckAsync(_scratch.Root));

        Assert.Equal(fault, refusal?.Message.Split(": ")[^1]);
    }

    [Fact]
    public async Task A_process_id_that_has_passed_to_another_program_is_left_alone()
    {
        var (ours, stale) = (new Daemon(_scratch.Root, "ours"), new Daemon(_scratch.Root, "stale"));
        ours.Start(new(_scratch.Root, ["sleep", "120"], []), []);
        _scratch.Write("stale.pid", $"{ours.ProcessId} 1 another-boot");

        await stale.KillAsync();
        Assert.True(ours.IsRunning);

        await ours.StopAsync();
        Assert.False(ours.IsRunning);
    }

    [Fact]
    public async Task A_program_that_prints_is_judged_by_its_own_exit_code() =>
        Assert.Equal((true, false), (await Programs.Call("sh", "-c", "sleep 0.2; seq 100000").SucceedsAsync(), await Programs.Call("sh", "-c", "exit 3").SucceedsAsync()));

    public void Dispose() => _scratch.Dispose();

    [GeneratedRegex(@"\$\{(\w+):\?")]
    private static partial Regex Required();
}
