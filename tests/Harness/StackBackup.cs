using Npgsql;
using Orderflow.Cli.Running;

namespace Orderflow.Harness;

/// <summary>A stack's databases, dumped and loaded by the code of `orderflow backup` and `orderflow restore`.</summary>
public sealed class StackBackup(Servers servers, Stack stack) : IDisposable
{
    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"orderflow-backup-{Guid.NewGuid():N}");

    public Task MakeAsync() => new Backup([.. stack.Databases.Keys.Select(service => service.ToLowerInvariant())], Tool).MakeAsync(_folder, CancellationToken.None);

    public async Task PutBackAsync(string service)
    {
        var name = NameOf(service);
        await servers.AdministerAsync($"DROP DATABASE {name} WITH (FORCE)", $"CREATE DATABASE {name} OWNER {name}");
        await Restore.LoadAsync(Tool, _folder, service.ToLowerInvariant(), "");
    }

    public void Dispose() => Folders.Delete(_folder);

    private string NameOf(string service) =>
        new NpgsqlConnectionStringBuilder(stack.Databases.Single(database => database.Key.Equals(service, StringComparison.OrdinalIgnoreCase)).Value).Database!;

    private CliWrap.Command Tool(string tool, string database, params string[] arguments) => servers.Postgres.PostgresTool(tool, [.. arguments, "-d", NameOf(database)]);
}
