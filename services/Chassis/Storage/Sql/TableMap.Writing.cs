namespace Orderflow.Chassis;

internal sealed partial class TableMap
{
    public void Insert(Session session, List<object> rows)
    {
        if (rows.Count == 0)
        {
            return;
        }

        if (IsNumbered)
        {
            InsertNumbered(session, rows);
            return;
        }

        var given = new Unnest();
        var values = string.Join(", ", _columns.Select(column => column.Write(rows, given)));
        session.Add($"INSERT INTO {_table} ({Columns}) SELECT {values} FROM {given.Source}", given.Values);
    }

    /// <summary>JSON can be large, so a JSON column is written only in the rows where its value was replaced.</summary>
    public void Update(Session session, IEnumerable<(LoadedRow Before, Row After)> changes)
    {
        foreach (var alike in changes.GroupBy(change => ReplacedJsonColumns(change.Before.Row, change.After)))
        {
            var given = new Unnest();
            var rows = alike.Select(change => (object)change.After).ToList();
            var ctid = given.Each(alike.Select(change => change.Before.Ctid).ToArray());
            var written = _columns.Skip(1)
                .Where(column => column.JsonType is null || alike.Key.Contains(column.Name, StringComparison.Ordinal));
            var assignments = string.Join(", ", written.Select(each => $"{each.Name} = {each.Write(rows, given)}"));
            if (assignments.Length > 0)
            {
                session.Add(
                    $"UPDATE {_table} AS stored SET {assignments} FROM {given.Source} WHERE stored.ctid = {ctid}::tid",
                    given.Values);
            }
        }
    }

    public void Delete(Session session, string[] ctids)
    {
        if (ctids.Length > 0)
        {
            session.Add($"DELETE FROM {_table} WHERE ctid = ANY($1::text[]::tid[])", [ctids]);
        }
    }

    /// <summary>If the counter's table has no row, the keys are null and the batch fails.</summary>
    private void InsertNumbered(Session session, List<object> rows)
    {
        var given = new Unnest();
        var values = string.Join(", ", _columns.Skip(1).Select(column => column.Write(rows, given)));
        var count = given.Whole(rows.Count);
        var position = given.Each(Enumerable.Range(1, rows.Count).ToArray());
        session.Add(
            $"""
            WITH counter AS (
                UPDATE {_counterTable} SET {KeyColumn} = {KeyColumn} + {count} RETURNING {KeyColumn} - {count} AS last)
            INSERT INTO {_table} ({Columns})
            SELECT (SELECT last FROM counter) + {position}, {values} FROM {given.Source}
            """,
            given.Values);
    }

    private string ReplacedJsonColumns(Row before, Row after) =>
        string.Concat(_jsonColumns.Where(column => column.IsReplaced(before, after)).Select(column => column.Name));
}
