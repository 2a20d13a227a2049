namespace Orderflow.Chassis;

/// <summary>The period that a restored database has missed.</summary>
/// <param name="IsLost">True if the history lacks the period too, so that nothing can be rebuilt from it.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Gap(DateTimeOffset From, DateTimeOffset Until, bool IsLost);
