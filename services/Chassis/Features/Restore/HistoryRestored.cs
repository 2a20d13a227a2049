namespace Orderflow.Chassis;

/// <summary>
/// Tells Orders that the Journal's database is a restored copy, which may lack the erasures since that time.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record HistoryRestored(DateTimeOffset Since);
