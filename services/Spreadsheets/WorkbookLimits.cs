using System.IO.Compression;
using System.Xml;

namespace Orderflow.Chassis;

/// <summary>
/// Measures what a workbook unpacks to, before the library sees it. The library streams a sheet's rows, and holds
/// everything else in memory, so the two have separate limits. Names and stated sizes in the archive are not believed.
/// </summary>
internal sealed class WorkbookLimits
{
    private const int MaxParts = 2000;

    // As XML, a cell takes up to ten times its size as text.
    private const long MaxUnpacked = 10L * Upload.MaxBytes;
    private const int MaxAtOnce = 4 * Records.MaxRowBytes;

    private long _unpacked;
    private long _held;
    private long _atOnce;
    private bool _isInRow;

    public static RefusalException TooLarge(string how) =>
        new(new(StatusCodes.Status413PayloadTooLarge, $"The workbook {how}. Split it, or save the one sheet as \"CSV UTF-8\"."));

    /// <summary>Returns the sheets that may hold <see cref="WorkbookErrors"/>, which the same pass shows.</summary>
    public static HashSet<string> Check(Stream workbook)
    {
        using var archive = new ZipArchive(workbook, ZipArchiveMode.Read);
        var (limits, suspects) = (new WorkbookLimits(), new HashSet<string>());
        foreach (var part in archive.Entries.Count <= MaxParts ? archive.Entries : throw TooLarge($"has more than {MaxParts:N0} parts"))
        {
            using var counted = new Counted(part.Open(), limits);
            if (limits.Measure(counted))
            {
                suspects.Add(part.FullName);
            }
        }

        return suspects;
    }

    private bool Measure(Stream part)
    {
        var mayHoldErrors = false;
        try
        {
            using var xml = XmlReader.Create(part);
            var (isSheet, isInData) = (false, false);
            for (_atOnce = 0; xml.Read(); _atOnce = _isInRow ? _atOnce : 0)
            {
                var opens = xml.NodeType == XmlNodeType.Element && !xml.IsEmptyElement;
                isSheet = xml.Depth == 0 ? xml.LocalName == "worksheet" : isSheet;
                isInData = xml.Depth == 1 ? isSheet && opens && xml.LocalName == "sheetData" : isInData;
                _isInRow = xml.Depth == 2 ? isInData && opens : _isInRow && xml.Depth > 2;
                mayHoldErrors |= _isInRow && WorkbookErrors.MayBeAt(xml);
            }
        }
        catch (XmlException)
        {
            // A picture, say.
            var chunk = new byte[64 * 1024];
            for (_isInRow = false, _atOnce = 0; part.Read(chunk) > 0;)
            {
                _atOnce = 0;
            }
        }

        return mayHoldErrors;
    }

    private int Count(int bytes)
    {
        (_unpacked, _atOnce, _held) = (_unpacked + bytes, _atOnce + bytes, _held + (_isInRow ? 0 : bytes));
        return _unpacked > MaxUnpacked ? throw TooLarge("unpacks to more than 250 MiB")
            : _held > Upload.MaxBytes ? throw TooLarge("unpacks to more than 25 MiB of texts, styles and pictures")
            : _atOnce > MaxAtOnce ? throw TooLarge("has a row or a text that unpacks to more than 1 MiB")
            : bytes;
    }

    private sealed class Counted(Stream source, WorkbookLimits limits) : Stream
    {
        public override bool CanRead => true;
        public override bool CanSeek => false;
        public override bool CanWrite => false;
        public override long Length => throw new NotSupportedException();
        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count) => limits.Count(source.Read(buffer, offset, count));

        public override void Flush() => source.Flush();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            source.Dispose();
            base.Dispose(disposing);
        }
    }
}
