namespace Orderflow.Chassis;

/// <summary>
/// The rows that the decisions read. A row that is not loaded yet reads as null. Its key is noted, the row comes with
/// the next round trip, and the decision is run again.
/// </summary>
internal sealed partial class Batch
{
    private readonly Dictionary<Type, Table> _tables = [];
    private readonly Dictionary<Type, Table> _peeked = [];

    // These two describe the run of the current decision.
    private bool _hasReadUnloadedRow;
    private DatabaseLock? _lockMet;

    public T? Find<T>(object key) where T : Row => (T?)Read(TableOf(typeof(T)), key);

    public T? Peek<T>(object key) where T : Row
    {
        if (TableOf(typeof(T)).TryGet(key, out var locked))
        {
            return (T?)locked;
        }

        return (T?)Read(TableOf(typeof(T), _peeked), key);
    }

    public Outcome With<T>(object key, Func<T?, Outcome> decide) where T : Row
    {
        var row = Find<T>(key);
        return _hasReadUnloadedRow || _lockMet is not null ? Outcome.Nothing : decide(row);
    }

    /// <summary>The row as the batch has it now. Null if it is new, removed or not loaded.</summary>
    public Row? Current(Row row) => TableOf(row.GetType()).TryGet(row.Key, out var current) ? current : null;

    /// <summary>Loads the next table. All writers lock tables in the same order, so two cannot deadlock.</summary>
    private Task LoadAsync()
    {
        static bool IsFirst(Type row) => row.IsAssignableTo(typeof(ILoadedFirst));

        var wanted = _tables
            .Where(table => table.Value.Wanted.Count > 0)
            .OrderByDescending(table => IsFirst(table.Key))
            .ThenBy(table => table.Key.Name, StringComparer.Ordinal)
            .ToList();
        var atOnce = 1 + wanted.Count(table => IsFirst(table.Key));
        foreach (var table in wanted.Take(atOnce))
        {
            table.Value.Load(session, SkipsLockedRows ? RowLocking.SkipLocked : RowLocking.Wait);
        }

        // Peeked rows are read after the last lock is taken, so that they are no older than the locked rows.
        if (wanted.Count <= atOnce)
        {
            foreach (var table in _peeked.Values.Where(table => table.Wanted.Count > 0))
            {
                table.Load(session, RowLocking.None);
            }
        }

        return session.SendAsync();
    }

    private Row? Read(Table table, object key)
    {
        if (table.TryGet(key, out var row))
        {
            return row;
        }

        if (table.LockOn(key) is { } held)
        {
            _lockMet ??= held;
        }
        else
        {
            table.Wanted.Add(key);
            _hasReadUnloadedRow = true;
        }

        return null;
    }

    private Table TableOf(Type row) => TableOf(row, _tables);

    private Table TableOf(Type row, Dictionary<Type, Table> tables)
    {
        if (!tables.TryGetValue(row, out var table))
        {
            table = new(database.MapOf(row));
            tables[row] = table;
        }

        return table;
    }
}
