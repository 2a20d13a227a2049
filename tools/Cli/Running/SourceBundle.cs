using System.IO.Compression;
using System.Security.Cryptography;

namespace Orderflow.Cli.Running;

/// <summary>Orderflow's source, which is packed into the installed tool.</summary>
internal static class SourceBundle
{
    private static readonly string Archive = Path.Combine(AppContext.BaseDirectory, "source.zip");

    /// <summary>
    /// Unpacks the source into an empty folder, or over the source of another version of the tool.
    /// The data, .env and override files are kept. A checkout is never changed.
    /// </summary>
    public static void Refresh(string folder)
    {
        var stamp = Path.Combine(folder, ".unpacked");
        if (!File.Exists(Archive) || (!File.Exists(stamp) && HasFiles(folder)))
        {
            return;
        }

        var hash = Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(Archive)));
        if (File.Exists(stamp) && File.ReadAllText(stamp) == hash)
        {
            return;
        }

        // The stamp stays empty until everything is unpacked. So if this is interrupted, the next run starts again.
        Directory.CreateDirectory(folder);
        File.WriteAllText(stamp, "");
        using var source = ZipFile.OpenRead(Archive);
        var topLevel = source.Entries.Select(entry => entry.FullName.Split('/')[0]);
        foreach (var name in topLevel.Append("artifacts").Distinct())
        {
            Folders.Delete(Path.Combine(folder, name));
        }

        source.ExtractToDirectory(folder, overwriteFiles: true);
        File.WriteAllText(stamp, hash);
        Console.Error.WriteLine($"Orderflow runs from {folder}");
    }

    private static bool HasFiles(string folder) =>
        Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any();
}
