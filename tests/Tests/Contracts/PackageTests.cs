using System.Diagnostics;
using System.IO.Compression;
using System.Xml.Linq;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.EventContracts;

public sealed class PackageTests(TestBed bed) : SharedStackTest(bed)
{
    [Fact]
    public async Task The_packed_contracts_in_a_project_outside_the_checkout_receive_a_placed_order()
    {
        var folder = Directory.CreateTempSubdirectory("orderflow-package-").FullName;
        try
        {
            // A version of its own, so that no installed copy can stand in for it.
            var version = $"1.0.0-{Unique("test")}";
            var cache = (await DotnetAsync("nuget", "locals", "global-packages", "--list", "--force-english-output")).Split(':', 2)[1].Trim();
            await PackAsync(folder, version);
            await BuildConsumerAsync(folder, version, cache);

            Assert.True(Directory.Exists($"{folder}/packages/orderflow.contracts/{version}"));
            Assert.False(Directory.Exists(Path.Combine(cache, "orderflow.contracts", version)));
            await HearsAnOrderAsync($"{folder}/out/Consumer.dll");
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static async Task PackAsync(string folder, string version)
    {
        await DotnetAsync(
            "pack", Path.Combine(Repository.Root, "contracts"), "--no-build", "--disable-build-servers", "--output", $"{folder}/feed",
            $"-p:PackageVersion={version}", $"-p:NuspecOutputPath={folder}/feed/");

        await using var package = await ZipFile.OpenReadAsync($"{folder}/feed/Orderflow.Contracts.{version}.nupkg");
        Assert.Superset(new HashSet<string> { "README.md", "Orderflow.Contracts.xml" }, package.Entries.Select(entry => entry.Name).ToHashSet());
    }

    /// <summary>The global cache is the only source beside the packed file, and is only read.</summary>
    private static async Task BuildConsumerAsync(string folder, string version, string cache)
    {
        var project = Directory.CreateDirectory($"{folder}/Consumer").FullName;
        var massTransit = XDocument.Load(Path.Combine(Repository.Root, "Directory.Packages.props")).Descendants("PackageVersion")
            .Single(package => (string?)package.Attribute("Include") == "MassTransit.RabbitMQ").Attribute("Version")!.Value;
        File.Copy(Path.Combine(Repository.Root, "examples", "PlainConsumer", "Program.cs"), $"{project}/Program.cs");
        await File.WriteAllTextAsync($"{project}/Consumer.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk.Web">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <InvariantGlobalization>true</InvariantGlobalization>
                <NuGetAudit>false</NuGetAudit>
                <RunAnalyzers>false</RunAnalyzers>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="MassTransit.RabbitMQ" Version="{massTransit}" />
                <PackageReference Include="Orderflow.Contracts" Version="{version}" />
              </ItemGroup>
            </Project>
            """);
        await DotnetAsync(
            "build", project, "--disable-build-servers", "--output", $"{folder}/out",
            "--source", $"{folder}/feed", "--source", cache, $"-p:RestorePackagesPath={folder}/packages");
    }

    private static async Task<string> DotnetAsync(params string[] arguments) =>
        (await Command.RunAsync("dotnet", arguments, new Dictionary<string, string> { ["DOTNET_NOLOGO"] = "1", ["DOTNET_CLI_TELEMETRY_OPTOUT"] = "1" }))
        .EnsureSuccess().Output;

    private async Task HearsAnOrderAsync(string program)
    {
        using var consumer = Process.Start(new ProcessStartInfo("dotnet", [program])
        {
            RedirectStandardOutput = true,
            WorkingDirectory = Path.GetDirectoryName(program),
            Environment = { ["ConnectionStrings__Broker"] = Stack.Broker },
        })!;
        try
        {
            await LineWithAsync(consumer, "Listening");
            var order = await PlaceAsync(OrderOf(await NewSkuAsync(3), quantity: 3));

            Assert.Equal($"Order {order.Id} was placed for 22.50 GBP", await LineWithAsync(consumer, order.Id.ToString()));
        }
        finally
        {
            consumer.Kill();
            await consumer.WaitForExitAsync();
        }
    }

    private static async Task<string> LineWithAsync(Process process, string text)
    {
        using var patience = new CancellationTokenSource(Eventually.Patience);
        while (await process.StandardOutput.ReadLineAsync(patience.Token) is { } line)
        {
            if (line.Contains(text, StringComparison.Ordinal))
            {
                return line;
            }
        }

        throw new InvalidOperationException($"The consumer ended before it printed {text}.");
    }
}
