using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Orderflow.Chassis;

/// <summary>Converts a file to UTF-8, or refuses the file if its encoding is not certain.</summary>
internal static partial class Decoding
{
    private const string Western = "windows-1252";
    private const string Advice = "Save the file as \"CSV UTF-8\", or fill in \"Encoding\", such as windows-1251.";

    static Decoding() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static RefusalException NotText(string kind) => new(new Refusal(
        StatusCodes.Status415UnsupportedMediaType,
        $"The file is {kind}. Save the sheet as .xlsx or as \"CSV UTF-8\", and send that."));

    public static (ArraySegment<byte> Utf8, string Encoding) Decode(ArraySegment<byte> bytes, string? declared)
    {
        // The file's first bytes override the declared encoding.
        var (stated, markLength) = bytes.AsSpan() switch
        {
            [] => throw InvalidFile("Is empty."),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => throw NotText("an .xls workbook, or one with a password"),
            [0x1F, 0x8B, ..] => throw NotText("a gzip archive"),
            [0xEF, 0xBB, 0xBF, ..] => ("utf-8", 3),
            [0xFF, 0xFE, 0, 0, ..] => ("utf-32", 4),
            [0xFF, 0xFE, ..] => ("utf-16", 2),
            [0xFE, 0xFF, ..] => ("utf-16BE", 2),
            [not 0, 0, not 0, 0, ..] => ("utf-16", 0),
            [0, not 0, 0, not 0, ..] => ("utf-16BE", 0),
            _ => (declared, 0),
        };
        bytes = bytes[markLength..];
        var encoding = StrictEncoding(stated ?? "utf-8");
        if (encoding.CodePage == Encoding.UTF8.CodePage && Utf8.IsValid(bytes))
        {
            return (bytes, encoding.WebName);
        }

        try
        {
            var text = stated is null ? AsWestern(bytes) : encoding.GetString(bytes);
            return (Encoding.UTF8.GetBytes(text), stated is null ? Western : encoding.WebName);
        }
        catch (DecoderFallbackException error)
        {
            throw InvalidFile($"Line {LineAt(bytes, error.Index)} is not valid {encoding.WebName}. {Advice}");
        }
    }

    /// <summary>Any bytes decode as Windows-1252. So the result counts only if it looks like Western text.</summary>
    private static string AsWestern(ReadOnlySpan<byte> bytes)
    {
        var text = StrictEncoding(Western).GetString(bytes);
        if (Garbled().Match(text) is { Success: true } garbled)
        {
            var line = LineAt(bytes, garbled.Index);
            throw InvalidFile($"Is not UTF-8, and line {line} does not look like Windows-1252 either. {Advice}");
        }

        for (var index = 0; index < bytes.Length; index++)
        {
            if (bytes[index] > 0x7F && Rune.DecodeFromUtf8(bytes[index..], out _, out _) == OperationStatus.Done)
            {
                Utf8.ToUtf16(bytes, new char[bytes.Length], out var valid, out _, replaceInvalidSequences: false);
                throw InvalidFile(
                    $"Mixes encodings: there is UTF-8 in line {LineAt(bytes, index)}, "
                    + $"and a byte that is not UTF-8 in line {LineAt(bytes, valid)}. {Advice}");
            }
        }

        return text;
    }

    private static Encoding StrictEncoding(string name)
    {
        try
        {
            return Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new RefusalException(Refusal.Invalid(
                "encoding", "Must be the name of an encoding, such as utf-8, windows-1251 or shift_jis."));
        }
    }

    private static int LineAt(ReadOnlySpan<byte> bytes, int index) =>
        bytes[..Math.Clamp(index, 0, bytes.Length)].Count((byte)'\n') + 1;

    private static RefusalException InvalidFile(string problem) => new(Refusal.Invalid("file", problem));

    // Text in another script, read as Windows-1252, shows runs of accented letters, rare signs, or signs inside a word.
    [GeneratedRegex(
        @"[À-ÿ]{4}|[\u0080-\u009Fƒˆ˜‡¤¦¨¬¯¸]|(?<![A-Za-zÀ-ÿ])[À-ÿ]{3}(?![A-Za-z])|\p{L}[£¥¹³¶±¼¾¿]\p{L}")]
    private static partial Regex Garbled();
}
