using System.IO.Compression;
using System.Xml;

namespace Orderflow.Chassis;

/// <summary>
/// Measures a workbook's unpacked size before ExcelDataReader opens it. That library streams a sheet's rows, but keeps
/// everything else in memory, so the two have separate limits. The names and sizes that the archive states are not
/// trusted.
/// </summary>
internal sealed class WorkbookLimits
{
    private const int MaxParts = 2000;

    // As XML, a cell takes up to ten times its size as text.
    private const long MaxUnpacked = 10L * Upload.MaxBytes;
    private const int MaxItemBytes = 4 * TextRows.MaxRowBytes;

    private long _unpackedBytes;
    private long _bytesOutsideRows;

    // An item is what the library reads in one piece: a whole row, or else one XML node.
    private long _itemBytes;
    private bool _isInRow;

    public static RefusalException TooLarge(string how) => new(new Refusal(
        StatusCodes.Status413PayloadTooLarge,
        $"The workbook {how}. Split it, or save the one sheet as \"CSV UTF-8\"."));

    /// <summary>
    /// Refuses a workbook that is too large. The same pass finds the sheets that may contain
    /// <see cref="WorkbookErrors"/>, and returns their names.
    /// </summary>
    public static HashSet<string> Check(Stream workbook)
    {
        using var archive = new ZipArchive(workbook, ZipArchiveMode.Read);
        if (archive.Entries.Count > MaxParts)
        {
            throw TooLarge($"has more than {MaxParts:N0} parts");
        }

        var limits = new WorkbookLimits();
        var sheetsWithErrors = new HashSet<string>();
        foreach (var part in archive.Entries)
        {
            using var counted = new CountingStream(part.Open(), limits);
            var mayHoldErrors = limits.Measure(counted);
            if (mayHoldErrors)
            {
                sheetsWithErrors.Add(part.FullName);
            }
        }

        return sheetsWithErrors;
    }

    private bool Measure(Stream part)
    {
        var mayHoldErrors = false;
        try
        {
            using var xml = XmlReader.Create(part);
            var isSheet = false;
            var isInData = false;
            _itemBytes = 0;
            while (xml.Read())
            {
                // A sheet's rows are at depth 2: worksheet, sheetData, row.
                var opensElement = xml.NodeType == XmlNodeType.Element && !xml.IsEmptyElement;
                switch (xml.Depth)
                {
                    case 0:
                        isSheet = xml.LocalName == "worksheet";
                        _isInRow = false;
                        break;
                    case 1:
                        isInData = isSheet && opensElement && xml.LocalName == "sheetData";
                        _isInRow = false;
                        break;
                    case 2:
                        _isInRow = isInData && opensElement;
                        break;
                }

                if (_isInRow)
                {
                    mayHoldErrors |= WorkbookErrors.MayBeAt(xml);
                }
                else
                {
                    _itemBytes = 0;
                }
            }
        }
        catch (XmlException)
        {
            MeasureBinary(part);
        }

        return mayHoldErrors;
    }

    /// <summary>Reads the rest of a part that is not XML, such as a picture, so that its bytes are counted.</summary>
    private void MeasureBinary(Stream part)
    {
        var chunk = new byte[64 * 1024];
        _isInRow = false;
        _itemBytes = 0;
        while (part.Read(chunk) > 0)
        {
            _itemBytes = 0;
        }
    }

    private void Count(int bytes)
    {
        _unpackedBytes += bytes;
        _itemBytes += bytes;
        _bytesOutsideRows += _isInRow ? 0 : bytes;
        if (_unpackedBytes > MaxUnpacked)
        {
            throw TooLarge("unpacks to more than 250 MiB");
        }

        if (_bytesOutsideRows > Upload.MaxBytes)
        {
            throw TooLarge("unpacks to more than 25 MiB of texts, styles and pictures");
        }

        if (_itemBytes > MaxItemBytes)
        {
            throw TooLarge("has a row or a text that unpacks to more than 1 MiB");
        }
    }

    private sealed class CountingStream(Stream source, WorkbookLimits limits) : Stream
    {
        public override bool CanRead => true;
        public override bool CanSeek => false;
        public override bool CanWrite => false;
        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count)
        {
            var read = source.Read(buffer, offset, count);
            limits.Count(read);
            return read;
        }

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
