using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Orderflow.Chassis;

/// <summary>
/// The library reads #N/A, and a formula that was never calculated, as a blank cell. A blank discount or count means
/// something, so such cells are first turned into their error's text.
/// </summary>
internal static class WorkbookErrors
{
    /// <summary>True at an element of a row that may make its cell such a one.</summary>
    public static bool MayBeAt(XmlReader xml) => xml.NodeType == XmlNodeType.Element && (xml.LocalName == "f" || (xml.LocalName == "c" && xml.GetAttribute("t") == "e"));

    /// <summary>A copy of the workbook with these sheets mended.</summary>
    public static Stream SpellOut(Stream workbook, IReadOnlySet<string> sheets)
    {
        var copy = new MemoryStream();
        using (var source = new ZipArchive(workbook, ZipArchiveMode.Read))
        using (var target = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var part in source.Entries)
            {
                using var from = part.Open();
                using var to = target.CreateEntry(part.FullName).Open();
                if (sheets.Contains(part.FullName))
                {
                    CopyRows(from, to);
                }
                else
                {
                    from.CopyTo(to);
                }
            }
        }

        copy.Position = 0;
        return copy;
    }

    private static void CopyRows(Stream from, Stream to)
    {
        using var reader = XmlReader.Create(from);
        using var writer = XmlWriter.Create(to, new() { NewLineHandling = NewLineHandling.Entitize });
        reader.MoveToContent();
        var space = reader.NamespaceURI;
        writer.WriteStartElement("worksheet", space);
        writer.WriteStartElement("sheetData", space);
        while (reader.Read() && reader is not { Depth: 1, LocalName: "sheetData" })
        {
        }

        for (reader.Read(); reader.Depth > 1;)
        {
            if (reader.NodeType != XmlNodeType.Element)
            {
                reader.Read();
                continue;
            }

            var row = (XElement)XNode.ReadFrom(reader);
            foreach (var cell in row.Elements())
            {
                Mend(cell, space);
            }

            row.WriteTo(writer);
        }

        writer.WriteEndDocument();
    }

    private static void Mend(XElement cell, XNamespace space)
    {
        var (type, value) = ((string?)cell.Attribute("t"), (string?)cell.Element(space + "v"));
        if (type == "e" || (cell.Element(space + "f") is not null && type is not ("str" or "inlineStr") && string.IsNullOrEmpty(value)))
        {
            cell.SetAttributeValue("t", "str");
            cell.SetElementValue(space + "v", value is not null && Cells.IsError(value) ? value : "#VALUE!");
        }
    }
}
