namespace Orderflow.Bench;

/// <summary>Every system that the benchmark can start, by name.</summary>
internal static class Entrants
{
    public const string Orderflow = "orderflow";
    public const string Second = "second-orderflow";
    public const string Peer = "peer";
    public const string EagerPeer = "eager-peer";
    public const string Ceiling = "ceiling";
    public const string Everything = "everything";
    public const string Released = "release";
    public const string ThreeInventories = "three-inventories";
    public const string OneFar = "one-replica";
    public const string ThreeFar = "three-replicas";
    public const string Forgetful = "forgetful";
    public const string WithLongWork = "long-work";

    /// <summary>Those that <c>--quick</c> takes.</summary>
    public static readonly string[] Profiled = [Peer, Ceiling, Orderflow, Everything, Released, EagerPeer, "inbox-peer", "unbatched-peer"];

    public static async Task<Contestant> StartAsync(Arena arena, string name)
    {
        var plain = new StackOptions($"bench-{name}") { NotStarted = [Stack.Gateway] };
        StackOptions PeerOf(string mode, int lingerMs = 0) =>
            plain with { Understudy = "Peer", Settings = new() { ["Peer__Mode"] = mode, ["Peer__Linger"] = $"{TimeSpan.FromMilliseconds(lingerMs)}" } };
        StackOptions Far(int replicas) => plain with { Route = arena.Distance.Route, Replicas = Stack.Services.ToDictionary(service => service, _ => replicas) };

        return name switch
        {
            Ceiling => new Stateless(await Stack.StartAsync(arena.Servers, plain with { Understudy = "Ceiling" }), arena),
            Everything => await Durable.StartAsync(arena, WithPromptAudit(plain with { NotStarted = [] }), sendsMail: true, isTraced: true),
            Released => await Durable.StartAsync(arena, plain with { NotStarted = [], Release = await Release.BuildAsync(Release.Format1) }, sendsMail: true, isTraced: true),
            Forgetful => await Durable.StartAsync(arena, plain with { Settings = Retention.Settings(arena.Pace) }, sendsMail: true),
            _ => await Durable.StartAsync(arena, name switch
            {
                Orderflow or Second or WithLongWork => plain,
                Peer => PeerOf("Grouped", lingerMs: 30),
                EagerPeer => PeerOf("Grouped"),
                "inbox-peer" => PeerOf("Inbox"),
                "unbatched-peer" => PeerOf("Unbatched"),
                ThreeInventories => plain with { Replicas = new() { ["Inventory"] = 3 } },
                OneFar => Far(1),
                ThreeFar => Far(3),
                _ => throw new ArgumentOutOfRangeException(nameof(name), name, "No such contestant."),
            }),
        };
    }

    /// <summary>The Journal judges each order two minutes later, so a turn of two minutes would never pay for that.</summary>
    private static StackOptions WithPromptAudit(StackOptions options) => options with { Settings = new() { ["Journal__LateAfter"] = "00:00:30" } };
}
