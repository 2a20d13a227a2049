namespace Orderflow.Tests.Tools;

/// <summary>A temporary folder outside the checkout. Its name has a space, as many a user's has.</summary>
public sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("orderflow test ").FullName;

    public string this[string relative] => Path.Combine(Root, relative);

    public void Write(string relative, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[relative])!);
        File.WriteAllText(this[relative], text);
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
