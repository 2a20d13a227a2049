using Npgsql;

namespace Orderflow.Inventory;

/// <summary>Finds units that may count twice, because a file has them at another location than we do.</summary>
internal static class DoubleCounts
{
    // Units at main, of SKUs that the file counts at a location that is new to them, and not at main.
    private const string LeftAtMain = """
        SELECT count(*), sum(on_hand)::bigint, min(sku) FROM stored_levels
        WHERE location = 'main' AND on_hand > 0 AND sku IN (
            SELECT sku FROM plan
            GROUP BY sku
            HAVING bool_or(is_new_at_location AND on_hand > 0) AND NOT bool_or(location = 'main'))
        HAVING count(*) > 0
        """;

    // Units at locations that the file does not name. If the shop renames a location, its file has a new location
    // and lacks the old one.
    private const string LeftAtUnnamedLocations = """
        SELECT count(*), sum(on_hand)::bigint, min(sku), location FROM stored_levels
        WHERE location <> 'main' AND on_hand > 0
            AND location NOT IN (SELECT DISTINCT location FROM plan)
            AND sku IN (SELECT sku FROM plan WHERE is_new_at_location AND on_hand > 0)
        GROUP BY location ORDER BY location
        """;

    // Units at other locations, of SKUs whose count goes to main because it names none of our locations.
    private const string LeftOutsideMain = """
        SELECT count(*), sum(total_before - on_hand_before)::bigint, min(sku) FROM plan
        WHERE NOT has_known_location AND is_count AND total_before > on_hand_before
        HAVING count(*) > 0
        """;

    /// <summary>
    /// Returns remarks about such units. It refuses a file whose new location may really be <c>main</c>, because a
    /// location cannot be removed afterwards.
    /// </summary>
    public static async Task<List<string>> CheckAsync(StockPlan plan, LocationMap locations)
    {
        List<string> remarks = [];
        await plan.ReadAsync(LeftAtMain, row => remarks.Add(
            $"The location main has {Units(row)}, which this file counts only at other locations."));
        if (remarks is [var found] && locations.MayDuplicateMain)
        {
            var newNames = LocationMap.Join(locations.New.Select(location => location.Name));
            var refusal = Refusal.Invalid(
                "location",
                $"{found} If main is one of {newNames}, its units would count twice. "
                + "Give the location main that name, or a name of its own if it is another place. Then import again.");
            throw new RefusalException(refusal with { Status = StatusCodes.Status409Conflict });
        }

        remarks = remarks.ConvertAll(remark => $"{remark} They stay, so if they are the same units, they count twice. "
            + "Before you import, give main the name that the file has for it; afterwards, count them as 0 at main.");
        if (locations.New is not [])
        {
            await plan.ReadAsync(LeftAtUnnamedLocations, row => remarks.Add(
                $"The location {row[3]} keeps {Units(row)}, and is not in this file. "
                + "If a new location is the same place, they count twice. "
                + "Before you import, give it the name that the file has for it; afterwards, count them as 0 there."));
        }

        await plan.ReadAsync(LeftOutsideMain, row => remarks.Add(
            "Counts that name none of the locations here are taken for main alone. "
            + $"Other locations keep {Units(row)}; if the counts include those, they count twice."));
        return remarks;
    }

    /// <summary>Each query starts with the same columns: the number of SKUs, their units, and one SKU.</summary>
    private static string Units(NpgsqlDataReader row)
    {
        var skus = row.GetInt64(0) == 1 ? row[2] : $"{row[0]} SKUs, such as {row[2]}";
        return $"{row[1]} units of {skus}";
    }
}
