namespace Orderflow.Bench;

/// <summary>One thing whose rate is measured: who takes the orders, and how many make a round.</summary>
internal sealed record Heat(string Label, Contestant Contestant, int Orders)
{
    public Shape? Shape { get; init; }

    public int Clients { get; init; } = 64;

    /// <summary>The process that the orders are posted to.</summary>
    public string Door { get; init; } = "Orders";

    /// <summary>The same, in rounds that take about so long at the given rate.</summary>
    public Heat Lasting(double seconds, double rate) => this with { Orders = Math.Max(200, (int)(rate * seconds) / 20 * 20) };
}
