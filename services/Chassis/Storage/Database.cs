using System.Collections.Frozen;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Orderflow.Chassis;

/// <summary>Opens connections to the service's database.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class Database : IDisposable
{
    // A session's statements go by key and never vary, so planning them again would find nothing better.
    private const string SessionOptions = "-c enable_seqscan=off -c plan_cache_mode=force_generic_plan";

    // LZ4 compresses a long order several times as fast as the default, but not every server has it.
    private const string PreferLz4 = """
        SELECT set_config(name, 'lz4', false) FROM pg_settings
        WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)
        """;

    private readonly Func<ServiceDb> _open;
    private readonly ILogger<Database> _log;
    private readonly Lazy<DbContextOptions<ChassisDb>> _chassisOptions;
    private readonly Lazy<FrozenDictionary<Type, TableMap>> _maps;
    private readonly Lazy<NpgsqlDataSource> _sessionPool;

    public Database(Func<ServiceDb> open, ILogger<Database> log)
    {
        _open = open;
        _log = log;
        _chassisOptions = new(CreateChassisOptions);
        _maps = new(MapTables);
        _sessionPool = new(CreateSessionPool);
    }

    internal WorkGate Gate { get; } = new();

    /// <summary>Run on each new connection of <see cref="OpenSessionAsync"/>, before it is used.</summary>
    internal List<Func<NpgsqlConnection, Task>> ConnectionChecks { get; } = [];

    /// <summary>What decisions see as <see cref="IRows.LostUntil"/>.</summary>
    internal DateTimeOffset? LostUntil { get; set; }

    public ServiceDb Open() => _open();

    public void Dispose()
    {
        if (_sessionPool.IsValueCreated)
        {
            _sessionPool.Value.Dispose();
        }
    }

    internal ChassisDb OpenChassis() => new(_chassisOptions.Value);

    internal TableMap MapOf(Type row) =>
        _maps.Value.GetValueOrDefault(row) ?? throw new InvalidOperationException($"{row.Name} has no table.");

    /// <summary>A connection for the writer, the relay or an intent's runner.</summary>
    internal async ValueTask<Session> OpenSessionAsync() => new(await _sessionPool.Value.OpenConnectionAsync());

    /// <summary>Returns once every transaction has ended that had locked or changed a row of the table.</summary>
    internal async Task WaitForWritersAsync(string table)
    {
        await using var session = await OpenSessionAsync();
        await session.Add("BEGIN").Add($"LOCK {table} IN EXCLUSIVE MODE").Add("COMMIT").SendAsync();
    }

    /// <summary>A connection outside the pool, so that its locks and its LISTEN end with it.</summary>
    internal NpgsqlConnection CreateUnpooled()
    {
        var settings = ConnectionSettings();
        settings.Pooling = false;
        settings.KeepAlive = 10;
        return new(settings.ConnectionString);
    }

    private NpgsqlConnectionStringBuilder ConnectionSettings()
    {
        using var db = Open();
        return new(db.Database.GetConnectionString());
    }

    private DbContextOptions<ChassisDb> CreateChassisOptions()
    {
        using var db = Open();
        return ChassisDb.OptionsBeside(db);
    }

    private FrozenDictionary<Type, TableMap> MapTables()
    {
        using var db = Open();
        using var chassis = OpenChassis();
        return db.Model.GetEntityTypes()
            .Where(entity => entity.ClrType.IsAssignableTo(typeof(Row)))
            .Concat(chassis.Model.GetEntityTypes())
            .ToFrozenDictionary(entity => entity.ClrType, entity => new TableMap(entity));
    }

    private NpgsqlDataSource CreateSessionPool()
    {
        var settings = ConnectionSettings();
        settings.Enlist = false;
        settings.Options += $" {SessionOptions}";
        return new NpgsqlDataSourceBuilder(settings.ConnectionString)
            .UsePhysicalConnectionInitializer(
                _ => throw new NotSupportedException("A session opens asynchronously."),
                PrepareConnectionAsync)
            .Build();
    }

    private async Task PrepareConnectionAsync(NpgsqlConnection connection)
    {
        await using var preferLz4 = new NpgsqlCommand(PreferLz4, connection);
        await preferLz4.ExecuteNonQueryAsync();
        foreach (var check in ConnectionChecks)
        {
            await check(connection);
        }
    }
}

/// <summary>Lets a feature prepare the database object before its first connection is opened.</summary>
internal delegate void DatabaseSetup(Database database);
