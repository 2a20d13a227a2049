namespace Orderflow.Chassis;

/// <summary>Writes the discrepancy that tells staff about a restore.</summary>
internal static class RestoreNotice
{
    public static Discrepancy For(Gap gap, string service, string advice, bool isJournal)
    {
        var from = gap.From == DateTimeOffset.UnixEpoch ? "an unknown time" : Discrepancy.Spell(gap.From);
        var until = Discrepancy.Spell(gap.Until);
        return new Discrepancy("restored", $"{advice} Then dismiss this.")
            .About($"{gap.Until.Ticks}")
            .Saying(service, $"Its database went back to {from}, and ran again from {until}.")
            .Saying("history", DescribeHistory(gap, isJournal));
    }

    private static string DescribeHistory(Gap gap, bool isJournal)
    {
        if (isJournal)
        {
            return "The services send again the events that they have kept.";
        }

        return gap.IsLost
            ? "It was restored too, or pruned, so orders, payments and parcels of that time may be on no record."
            : "Every order of that time has been rebuilt from it.";
    }
}
