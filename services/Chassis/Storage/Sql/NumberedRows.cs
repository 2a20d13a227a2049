using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Orderflow.Chassis;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class NumberedRows
{
    internal const string Annotation = "Orderflow:NumberedBy";

    /// <summary>
    /// Numbers new rows in the order in which they commit. Their keys come from <paramref name="counterTable"/>, which
    /// has one row, with a column that is named like the key. That row is locked in the round trip that commits, so
    /// replicas wait for each other only inside the database.
    /// </summary>
    public static EntityTypeBuilder<T> NumberedBy<T>(this EntityTypeBuilder<T> rows, string counterTable)
        where T : Row => rows.HasAnnotation(Annotation, counterTable);
}
