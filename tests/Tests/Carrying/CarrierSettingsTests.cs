using Orderflow.Harness;

namespace Orderflow.Tests.Carrying;

public sealed class CarrierSettingsTests
{
    [Theory]
    [InlineData("Shipping__Carrier", "easypost", "Shipping__EasyPost__ApiKey is required")]
    [InlineData(
        "Shipping__EasyPost__WebhookSecret", "sécret", "Shipping__EasyPost__WebhookSecret: Must have only ASCII")]
    [InlineData("Shipping__EasyPost__ApiBase", "localhost", "Shipping__EasyPost__ApiBase: Must be an https address")]
    public async Task A_bad_setting_stops_the_start(string name, string value, string message)
    {
        var environment = new Dictionary<string, string> { [name] = value };

        var run = await Command.RunAsync("dotnet", [Repository.Program("Shipping")], environment);

        Assert.Contains(message, run.Output);
        Assert.Equal(78, run.ExitCode);
    }
}
