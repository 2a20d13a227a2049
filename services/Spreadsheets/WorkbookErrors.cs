using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Orderflow.Chassis;

/// <summary>
/// ExcelDataReader reads #N/A, and a formula that was never calculated, as a blank cell. But a blank discount or count
/// has a meaning. So such cells are first converted to the text of their error.
/// </summary>
internal static class WorkbookErrors
{
    /// <summary>True if the reader is at a formula, or at a cell whose type is "error".</summary>
    public static bool MayBeAt(XmlReader xml) => xml.NodeType == XmlNodeType.Element
        && (xml.LocalName == "f" || (xml.LocalName == "c" && xml.GetAttribute("t") == "e"));

    /// <summary>Returns a copy of the workbook in which the errors on these sheets are text.</summary>
    public static Stream ConvertToText(Stream workbook, IReadOnlySet<string> sheets)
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
        var xmlNamespace = reader.NamespaceURI;
        writer.WriteStartElement("worksheet", xmlNamespace);
        writer.WriteStartElement("sheetData", xmlNamespace);
        while (reader.Read() && reader is not { Depth: 1, LocalName: "sheetData" })
        {
            // Skips everything before the rows.
        }

        reader.Read();
        while (reader.Depth > 1)
        {
            if (reader.NodeType != XmlNodeType.Element)
            {
                reader.Read();
                continue;
            }

            var row = (XElement)XNode.ReadFrom(reader);
            foreach (var cell in row.Elements())
            {
                ConvertCell(cell, xmlNamespace);
            }

            row.WriteTo(writer);
        }

        writer.WriteEndDocument();
    }

    private static void ConvertCell(XElement cell, XNamespace xmlNamespace)
    {
        var type = (string?)cell.Attribute("t");
        var value = (string?)cell.Element(xmlNamespace + "v");
        var hasFormula = cell.Element(xmlNamespace + "f") is not null;
        var isUncalculated = hasFormula && type is not ("str" or "inlineStr") && string.IsNullOrEmpty(value);
        if (type == "e" || isUncalculated)
        {
            cell.SetAttributeValue("t", "str");
            cell.SetElementValue(xmlNamespace + "v", value is not null && Cells.IsError(value) ? value : "#VALUE!");
        }
    }
}
