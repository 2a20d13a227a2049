namespace Orderflow.Chassis;

/// <summary>One table's rows within one transaction: those asked for, those loaded and those changed.</summary>
internal sealed class Table(TableMap map)
{
    // A null value means that the table has no such row, or that a decision has removed it.
    private readonly Dictionary<object, LoadedRow?> _loaded = [];
    private readonly Dictionary<object, Row?> _changed = [];
    private readonly Dictionary<object, DatabaseLock> _lockedByOthers = [];
    private readonly MutationCheck _mutations = new(map);

    public TableMap Map => map;

    /// <summary>The keys that decisions have asked for, and that are not loaded yet.</summary>
    public HashSet<object> Wanted { get; } = [];

    /// <summary>False if the batch does not know the row. True with null if it knows that there is none.</summary>
    public bool TryGet(object key, out Row? row)
    {
        if (_changed.TryGetValue(key, out row))
        {
            return true;
        }

        var isLoaded = _loaded.TryGetValue(key, out var loaded);
        row = loaded?.Row;
        return isLoaded;
    }

    public DatabaseLock? LockOn(object key) => _lockedByOthers.GetValueOrDefault(key);

    public void Put(Row row)
    {
        _changed[row.Key] = row;
        _mutations.Watch(row);
    }

    public void Remove(Row row) => _changed[row.Key] = null;

    /// <summary>Asks for the wanted rows. They are there once the session has sent its statements.</summary>
    public void Load(Session session, RowLocking locking)
    {
        foreach (var key in Wanted)
        {
            _loaded[key] = null;
        }

        map.Load(session, Wanted, locking, AddLoaded);
        if (locking == RowLocking.SkipLocked)
        {
            map.FindLocks(session, Wanted, NoteIfSkipped);
        }

        Wanted.Clear();
    }

    public void ThrowIfMutated() => _mutations.ThrowIfMutated();

    /// <summary>
    /// A row that no decision has read counts as new. If it exists after all, its primary key makes the batch fail.
    /// </summary>
    public void Store(Session session)
    {
        List<Row> added = [];
        List<(LoadedRow Before, Row After)> updated = [];
        foreach (var row in _changed.Values.OfType<Row>())
        {
            if (_loaded.GetValueOrDefault(row.Key) is { } before)
            {
                updated.Add((before, row));
            }
            else
            {
                added.Add(row);
            }
        }

        // Replicas insert in key order, as they lock, so that two cannot deadlock.
        IEnumerable<Row> inOrder = map.IsNumbered ? added : added.OrderBy(row => row.Key);
        map.Insert(session, [.. inOrder]);
        map.Update(session, updated);
    }

    public void DeleteRemoved(Session session)
    {
        var removed = _changed
            .Where(change => change.Value is null)
            .Select(change => _loaded.GetValueOrDefault(change.Key))
            .OfType<LoadedRow>();
        map.Delete(session, [.. removed.Select(row => row.Ctid)]);
    }

    private void AddLoaded(LoadedRow loaded)
    {
        _loaded[loaded.Row.Key] = loaded;
        _mutations.Watch(loaded.Row);
    }

    /// <summary>A row that exists, but that was not loaded, is locked by another transaction.</summary>
    private void NoteIfSkipped(object key, DatabaseLock held)
    {
        if (_loaded[key] is null)
        {
            _loaded.Remove(key);
            _lockedByOthers[key] = held;
        }
    }
}
