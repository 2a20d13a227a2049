using System.Text.RegularExpressions;

namespace Orderflow.Inventory;

/// <summary>Maps each location name of a file to one of our locations, or to a new one.</summary>
internal sealed partial class LocationMap
{
    public const int MaxLocations = 200;

    private readonly StockFile _file;
    private readonly LookalikeComparer _lookalikes;
    private readonly Dictionary<string, string> _codesByName = [];
    private readonly bool _isMainRenamed;

    public LocationMap(StockFile file, IReadOnlyList<Location> stored, LookalikeComparer? lookalikes = null)
    {
        _file = file;
        _lookalikes = lookalikes ?? new();
        _isMainRenamed = stored.Any(location =>
            location.Code == Allocation.Main && location.Name != Location.Main.Name);

        List<Location> ours = [.. stored.UnionBy([Location.Main], location => location.Code)];
        foreach (var name in file.LocationNames)
        {
            if ((Match(name, ours) ?? MatchLookalike(name, ours)) is { } known)
            {
                _codesByName[name] = known.Code;
            }
        }

        // The counts of such a file go to main, as they did before Orderflow had locations.
        if (file.MayBeOneLocation && _codesByName.Count == 0)
        {
            Remark = file.LocationNames.Count switch
            {
                0 => null,
                1 => $"{Join(file.LocationNames)} is none of the locations here, so its counts go to main. "
                    + "If it is another place, add it as a location first.",
                _ => "The column of locations names none that is here, and has each SKU once, "
                    + "so it is taken for shelves and the counts go to main. "
                    + "If they are locations, add one of them as a location first.",
            };
            return;
        }

        if (file.LocationNames.Count > MaxLocations)
        {
            throw TooMany();
        }

        var unknownNames = file.Lines.Select(line => line.LocationName).Distinct().Except([.. _codesByName.Keys, ""]);
        foreach (var name in unknownNames)
        {
            var added = MatchLookalike(name, New);
            if (added is null)
            {
                added = LocationFactory.Create(name, ours, New, file.LocationNames);
                New.Add(added);
            }

            _codesByName[name] = added.Code;
        }
    }

    public static StringComparer NameComparer => StringComparer.OrdinalIgnoreCase;

    /// <summary>The locations that the import must create.</summary>
    public List<Location> New { get; } = [];

    /// <summary>Says why the counts go to <c>main</c> although the file names locations.</summary>
    public string? Remark { get; }

    /// <summary>A remark for each name that is spelt differently from the location that it is mapped to.</summary>
    public List<string> LookalikeRemarks { get; } = [];

    /// <summary>The file adds locations, and nobody has said whether one of them is really <c>main</c>.</summary>
    public bool MayDuplicateMain => New is not [] && !_isMainRenamed && !_codesByName.ContainsValue(Allocation.Main);

    /// <summary>Gives the name with single, plain spaces, and none at its ends.</summary>
    public static string NormalizeSpaces(string name) => Spaces().Replace(name, " ").Trim();

    /// <summary>Lists names for a message.</summary>
    public static string Join(IEnumerable<string> names) => Errors.Clean(string.Join(", ", names));

    public static RefusalException Invalid(string problem) => new(Refusal.Invalid("location", problem));

    public static RefusalException NotAmong(IEnumerable<string> names)
    {
        var listed = Join(names);
        var contents = listed.Length > 0 ? $"The file has: {listed}." : "The file names none.";
        return Invalid($"Is not a location of this file. {contents} Leave \"Location\" empty to read all of it.");
    }

    public static RefusalException TooMany() => Invalid(
        $"The file has more than {MaxLocations} locations. "
        + "If they are shelves, remove their column; otherwise split the file.");

    public string CodeOf(StockLine line) => _codesByName.GetValueOrDefault(line.LocationName, Allocation.Main);

    /// <summary>False for a line that goes to <c>main</c> only because it names none of our locations.</summary>
    public bool HasKnownLocation(StockLine line) => _codesByName.ContainsKey(line.LocationName);

    /// <summary>The lines whose location is unclear. The key is a line's index, and the value is its problem.</summary>
    public Dictionary<int, string> Misplaced()
    {
        var needsLocation = _file.IsExport && _file.LocationNames.Count > 1 && _codesByName.Count > 0;
        var problems = _file.Lines.Index()
            .Where(line => needsLocation && line.Item.LocationName is "")
            .ToDictionary(line => line.Index, _ => "It names no location, and the file has several.");

        // One row may give a location's code, and another row its name.
        var codesWithSeveralNames = _file.Lines
            .DistinctBy(line => line.LocationName)
            .CountBy(CodeOf)
            .Where(code => code.Value > 1)
            .Select(code => code.Key)
            .ToHashSet();
        var duplicates = _file.Lines.Index()
            .Where(line => codesWithSeveralNames.Contains(CodeOf(line.Item)) && !problems.ContainsKey(line.Index))
            .GroupBy(line => (line.Item.Sku, Code: CodeOf(line.Item)))
            .Where(same => same.Count() > 1)
            .ToList();
        foreach (var same in duplicates)
        {
            var problem = $"{same.Key.Sku} is counted at {same.Key.Code} under two names, "
                + $"in rows {same.First().Item.Row} and {same.Last().Item.Row}. Keep one of them.";
            foreach (var line in same)
            {
                problems[line.Index] = problem;
            }
        }

        return problems;
    }

    /// <summary>Saves the new locations. Another import may have created the same ones meanwhile.</summary>
    public Outcome CreateNew(IRows rows)
    {
        var found = New.ConvertAll(wanted => (Wanted: wanted, Stored: rows.Find<Location>(wanted.Code)));
        foreach (var (wanted, stored) in found)
        {
            if (stored is not null && !NameComparer.Equals(stored.Name, wanted.Name))
            {
                throw new RefusalException(Refusal.Conflict(
                    $"The location {stored.Code} was added meanwhile. Nothing was imported; send the file again."));
            }
        }

        var missing = found.Where(location => location.Stored is null).Select(location => location.Wanted);
        return Outcome.Nothing with { Parts = [.. missing.Select(wanted => new Part(wanted.Save(rows.Now), null))] };
    }

    /// <summary>
    /// Finds a location by its code or name, in any case. If several match, an exact code wins, because our export
    /// has codes. An exact name comes next.
    /// </summary>
    private static Location? Match(string name, List<Location> ours)
    {
        var matches = ours.FindAll(location =>
            NameComparer.Equals(location.Code, name) || NameComparer.Equals(NormalizeSpaces(location.Name), name));
        if (matches.Count < 2)
        {
            return matches.FirstOrDefault();
        }

        if (matches.Find(location => location.Code == name) is { } withExactCode)
        {
            return withExactCode;
        }

        var withExactName = matches.FindAll(location => NormalizeSpaces(location.Name) == name);
        return withExactName is [var only] ? only : throw Ambiguous(name, matches);
    }

    private Location? MatchLookalike(string name, List<Location> locations)
    {
        var matches = locations.FindAll(location =>
            _lookalikes.Equals(location.Code, name) || _lookalikes.Equals(location.Name, name));
        if (matches is not [var only])
        {
            return matches is [] ? null : throw Ambiguous(name, matches);
        }

        LookalikeRemarks.Add(
            $"{Join([name])} is taken for the location {only.Name} ({only.Code}). {LookalikeComparer.Difference}");
        return only;
    }

    private static RefusalException Ambiguous(string name, List<Location> matches) => Invalid(
        $"{Join([name])} could be any of the locations {Join(matches.Select(location => location.Code))}. "
        + "Give them different names.");

    [GeneratedRegex(@"[\s\u200B\uFEFF]+")]
    private static partial Regex Spaces();
}
