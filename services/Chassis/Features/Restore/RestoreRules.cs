namespace Orderflow.Chassis;

/// <summary>What a service does after its database has been restored.</summary>
internal sealed class RestoreRules
{
    /// <summary>Rebuilds an order's row from the order's events. Null if the service has no such function.</summary>
    public Func<IRows, Envelope[], Outcome>? RebuildRow { get; set; }

    /// <summary>Tells staff what to do about the data that the history cannot bring back.</summary>
    public string Advice { get; set; } =
        "Repeat whatever was entered in this service at that time, and check any outside call that it has made twice.";

    /// <summary>Returns the decisions to make before the service works again.</summary>
    public Func<Database, Gap, Task<IEnumerable<Func<IRows, Outcome>>>> AfterRestore { get; set; } =
        (_, _) => Task.FromResult<IEnumerable<Func<IRows, Outcome>>>([]);
}
