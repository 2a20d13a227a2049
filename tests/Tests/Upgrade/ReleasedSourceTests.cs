using Npgsql;
using Orderflow.Harness;
using Orderflow.Tests.Tools;

namespace Orderflow.Tests.Upgrade;

[Trait("Duration", "long")]
public sealed class ReleasedSourceTests(TestBed bed)
{
    [Fact]
    public async Task An_observer_written_against_the_release_builds_on_todays_chassis_and_starts_with_its_own_migration()
    {
        using var folder = new Scratch();
        var example = Path.Combine((await Release.BuildAsync(Release.Format1)).Folder, "examples", "Loyalty");
        foreach (var file in Directory.GetFiles(example, "*", SearchOption.AllDirectories))
        {
            folder.Write($"Loyalty/{Path.GetRelativePath(example, file)}", File.ReadAllText(file).Replace("../../services", $"{Repository.Root}/services"));
        }

        Array.ForEach(Directory.GetFiles(Repository.Root, "Directory.*.props"), file => File.Copy(file, folder[Path.GetFileName(file)]));
        folder.Write("Loyalty/Files.cs", "static class Files { public static int RowsIn(Upload file) => new Sheet(file, 10, new Layout(\"own\", [], [])).Rows().Count(); }");
        (await Command.RunAsync("dotnet", ["build", folder["Loyalty"], "--configuration", "Release", "--no-dependencies", "--disable-build-servers", "-p:RunAnalyzers=false"])).EnsureSuccess();

        var servers = await bed.ServersAsync();
        var settings = new Dictionary<string, string>
        {
            ["ConnectionStrings__Database"] = await servers.CreateDatabaseAsync(),
            ["ConnectionStrings__Broker"] = await servers.CreateVirtualHostAsync(),
            ["Access__Open"] = "true",
        };
        await using var loyalty = new ServiceProcess("Loyalty", folder["log"], settings) { Release = new(folder.Root) };
        await loyalty.StartAsync();

        await using var database = NpgsqlDataSource.Create(settings["ConnectionStrings__Database"]);
        Assert.Equal("0001_CreateTables", await database.CreateCommand("SELECT min(migration_id) FROM chassis_migrations").ExecuteScalarAsync(TestContext.Current.CancellationToken));
    }
}
