using System.IO.Compression;
using System.Security.Cryptography;

namespace Orderflow.Cli.Running;

/// <summary>The source that the installed tool carries.</summary>
internal static class SourceBundle
{
    private static readonly string Archive = Path.Combine(AppContext.BaseDirectory, "source.zip");

    /// <summary>Fills an empty folder, or one that another version of the tool filled. Data, .env and override files stay; a checkout is never touched.</summary>
    public static void Refresh(string folder)
    {
        var stamp = Path.Combine(folder, ".unpacked");
        if (!File.Exists(Archive) || (!File.Exists(stamp) && Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            return;
        }

        var hash = Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(Archive)));
        if (File.Exists(stamp) && File.ReadAllText(stamp) == hash)
        {
            return;
        }

        // Empty until all is there, so that an interrupted run is made good by the next.
        Directory.CreateDirectory(folder);
        File.WriteAllText(stamp, "");
        using var source = ZipFile.OpenRead(Archive);
        foreach (var top in source.Entries.Select(entry => entry.FullName.Split('/')[0]).Append("artifacts").Distinct())
        {
            Folders.Delete(Path.Combine(folder, top));
        }

        source.ExtractToDirectory(folder, overwriteFiles: true);
        File.WriteAllText(stamp, hash);
        Console.Error.WriteLine($"Orderflow runs from {folder}");
    }
}
