namespace Orderflow.Chassis;

/// <summary>Finds the layout's columns by their headings, and refuses headings that could be misread.</summary>
public sealed partial class Sheet
{
    private void PlaceColumns()
    {
        var keys = Array.ConvertAll(_header.Headings, Spelling.KeyOf);
        foreach (var column in Layout.Required.Concat(Layout.Optional).Distinct())
        {
            var places = PlacesOf(column, keys);
            if (places is [var best, ..])
            {
                _places[column] = best;
            }

            CheckHeadings(column, places, keys);
        }

        foreach (var column in Layout.Guarded.Except(_places.Keys))
        {
            CheckForTypo(column);
        }

        Errors.ThrowIfAny();
    }

    /// <summary>The places of the headings that name the column, in the column's order of preference.</summary>
    private static int[] PlacesOf(Column column, string[] keys) =>
    [
        .. column.Keys.Distinct()
            .SelectMany(key => keys.Index().Where(heading => heading.Item == key))
            .Select(heading => heading.Index),
    ];

    private void CheckHeadings(Column column, int[] places, string[] keys)
    {
        // Headings are compared without their punctuation, so "VAT %" has matched the column "VAT".
        var percentage = places.Select(place => _header.Headings[place]).FirstOrDefault(Percentages.HasSign);
        if (column.RefusesPercentages && percentage is not null)
        {
            Errors.Add(
                $"row {_header.Row}, column {Cut(percentage)}",
                $"Names a percentage, but {column.Name} is an amount of money, and none is worked out from a rate. "
                + "Give the amounts in a column without %, and remove this one.");
            return;
        }

        if (places is not [var first, var second, ..] || column.IsExtra)
        {
            return;
        }

        // An export may have two different headings for one column, but not the same heading twice.
        if (!Layout.IsExport || keys[first] == keys[second])
        {
            Errors.Add(
                Where(_header.Row, column),
                $"Means the same as the column \"{Cut(_header.Headings[second])}\". Remove one of them.");
        }
    }

    private void CheckForTypo(Column column)
    {
        if (OtherHeadings.FirstOrDefault(heading => column.Resembles(Spelling.KeyOf(heading))) is not { } similar)
        {
            return;
        }

        var meaning = column.RefusesPercentages ? ", which is an amount of money and no percentage" : "";
        Errors.Add(
            $"row {_header.Row}, column {Cut(similar)}",
            $"Looks like {column.Name}{meaning}. If it is that, spell it so. Otherwise remove the column.");
    }
}
