namespace Orderflow.Bench;

/// <summary>How much is measured. A quick run gives each contestant's rate, and nothing else.</summary>
internal sealed record Plan(bool IsQuick, int Seed)
{
    public int Rounds => IsQuick ? 3 : 5;

    /// <summary>How many orders make a round of about eight seconds, or of four in a quick run.</summary>
    public int OrdersAt(double rate) => Math.Max(IsQuick ? 300 : 500, (int)(rate * (IsQuick ? 4 : 8)) / 20 * 20);
}

internal static class Quantile
{
    /// <summary>By nearest rank.</summary>
    public static double Of(IReadOnlyCollection<double> values, double share) => values.Order().ElementAt((int)Math.Ceiling(share * values.Count) - 1);
}

internal static class Terminal
{
    private static readonly DateTime Began = DateTime.UtcNow;

    public static TimeSpan Elapsed => DateTime.UtcNow - Began;

    public static void Say(string progress) => Console.WriteLine($@"{Elapsed:mm\:ss} {progress}");
}
