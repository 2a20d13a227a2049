using System.Text.RegularExpressions;

namespace Orderflow.Inventory;

/// <summary>Makes a location for a name that a file has and we do not, and chooses its code.</summary>
internal static partial class LocationFactory
{
    private const int MaxNameLength = 200;
    private const int MaxStemLength = 45;

    /// <summary><paramref name="added"/> has the locations that were already made for this file.</summary>
    public static Location Create(
        string name, List<Location> ours, List<Location> added, IEnumerable<string> namesInFile)
    {
        CheckName(name, ours);

        // The code must not be another location's name either, or the next import would map that name to this location.
        var taken = ours.Concat(added)
            .SelectMany(location => new[] { location.Code, location.Name })
            .Concat(namesInFile.Where(other => other != name))
            .ToHashSet(LocationMap.NameComparer);
        var stem = StemOf(name);
        var code = Enumerable.Range(1, 9999)
            .Select(number => number == 1 ? stem : $"{stem}-{number}")
            .First(candidate => !taken.Contains(candidate));
        return new(code, name, null, null);
    }

    private static void CheckName(string name, List<Location> ours)
    {
        if (name.Length > MaxNameLength || name.Any(char.IsControl) || Cells.IsError(name))
        {
            throw LocationMap.Invalid(
                $"\"{LocationMap.Join([name])}\" cannot name a location. "
                + $"It must be at most {MaxNameLength} characters of plain text, and no spreadsheet's error.");
        }

        var original = ours.Find(location =>
            MangledCodes.KeysOfOriginal(location.Code).Intersect(MangledCodes.KeysOfCopy(name)).Any());
        if (original is not null)
        {
            throw LocationMap.Invalid(
                $"\"{name}\" looks like the location {original.Code} after a spreadsheet took it "
                + "for a number or a date. Restore it, or add it as a location first.");
        }
    }

    /// <summary>The code before any number is added, such as <c>mill-lane</c> for "Mill Lane".</summary>
    private static string StemOf(string name)
    {
        var joined = Location.IsCode(name) ? name : string.Join('-', Words().Matches(name).Select(word => word.Value));
        var words = joined.ToLowerInvariant();
        return words is "" ? "location" : words[..Math.Min(words.Length, MaxStemLength)].TrimEnd('-');
    }

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Words();
}
