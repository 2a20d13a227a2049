using System.Text.RegularExpressions;
using Orderflow.Harness;

namespace Orderflow.Tests.Docs;

public partial class ManualTests
{
    private static readonly string[] Folders = ["contracts", "docs", "examples", "services", "tests", "tools"];

    private static readonly string[] Pages = [.. Directory.GetFiles(Repository.Root, "*.md"), .. FilesNamed("*.md")];

    private static readonly Lazy<string[]> Sources =
        new(() => [.. FilesNamed("*.cs").Select(file => Normalised(File.ReadAllText(file)))]);

    [Fact]
    public void Every_block_of_csharp_is_copied_from_a_file_that_is_compiled()
    {
        var blocks = Pages
            .SelectMany(page => CodeBlock.In(page).Select(block => (Page: page, Block: block)))
            .Where(found => found.Block.Language == "csharp")
            .ToList();

        Assert.NotEmpty(blocks);
        Assert.All(blocks, found => Assert.True(
            IsInSource(found.Block.Text),
            $"No C# file has this block of {found.Page}. Copy it again, or add it to tests/Tests/Docs/Vouchers.cs:\n"
            + found.Block.Text));
    }

    [Fact]
    public void A_block_that_differs_from_its_source_in_one_name_is_found()
    {
        const string Copied = ".Observe<OrderPlaced, Reservation>(Reservation.Reserve)";

        Assert.True(IsInSource(Copied));
        Assert.False(IsInSource(Copied.Replace("Reserve", "Reserved")));
    }

    [Fact]
    public void Every_link_between_the_pages_leads_to_a_file_and_a_heading()
    {
        var links = Pages
            .SelectMany(page => LocalLink().Matches(File.ReadAllText(page)).Select(link => (Page: page, Link: link)))
            .ToList();

        Assert.NotEmpty(links);
        Assert.Empty(links
            .Where(found => !Exists(found.Page, found.Link.Groups["path"].Value, found.Link.Groups["anchor"].Value))
            .Select(found => $"{Path.GetFileName(found.Page)}: {found.Link.Value}"));
    }

    private static IEnumerable<string> FilesNamed(string pattern) => Folders.SelectMany(folder =>
        Directory.EnumerateFiles(Path.Combine(Repository.Root, folder), pattern, SearchOption.AllDirectories))
        .Where(file => !file.Contains("node_modules"));

    private static string Normalised(string code) => string.Join('\n', CodeBlock.LinesOf(code));

    private static bool IsInSource(string code) => Sources.Value.Any(source => source.Contains(Normalised(code)));

    private static bool Exists(string page, string path, string anchor)
    {
        var target = path is "" ? page : Path.Combine(Path.GetDirectoryName(page)!, path);
        if (anchor is "")
        {
            return Path.Exists(target);
        }

        return File.Exists(target) && File.ReadLines(target).Where(line => line.StartsWith('#')).Any(heading =>
            NotInAnchor().Replace(heading.TrimStart('#', ' ').ToLowerInvariant(), "").Replace(' ', '-') == anchor);
    }

    [GeneratedRegex(@"\]\((?<path>[^):#\s]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex NotInAnchor();
}
