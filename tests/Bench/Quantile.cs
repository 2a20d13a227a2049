namespace Orderflow.Bench;

internal static class Quantile
{
    /// <summary>By nearest rank.</summary>
    public static double Of(IReadOnlyCollection<double> values, double share) => values.Order().ElementAt((int)Math.Ceiling(share * values.Count) - 1);
}
