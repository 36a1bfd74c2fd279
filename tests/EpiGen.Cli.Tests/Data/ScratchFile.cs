using System.IO.Compression;
using System.Text;

namespace EpiGen.Cli.Tests.Data;

/// <summary>A file that is deleted at the end of its test.</summary>
sealed class ScratchFile : IDisposable
{
    public ScratchFile(byte[] content) => File.WriteAllBytes(Path, content);

    public ScratchFile(string text)
        : this(Encoding.UTF8.GetBytes(text))
    {
    }

    public string Path { get; } = System.IO.Path.GetTempFileName();

    /// <summary>An xlsx workbook whose cells are strings, numbers, dates or null.</summary>
    public static ScratchFile Workbook(params (string Name, object?[][] Rows)[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using MemoryStream bytes = new();
        using (ZipArchive archive = new(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            void Add(string name, string xml)
            {
                using StreamWriter entry = new(archive.CreateEntry($"xl/{name}").Open());
                entry.Write(xml);
            }

            Add("workbook.xml", $"<workbook {Main} xmlns:r='{Links}'><sheets>"
                + string.Concat(
                    sheets.Select((sheet, n) => $"<sheet name='{sheet.Name}' sheetId='{n + 1}' r:id='s{n}'/>"))
                + "</sheets></workbook>");
            Add(
                "_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + string.Concat(
                    sheets.Select((_, n) => $"<Relationship Id='s{n}' Type='{Links}/worksheet' Target='{n}.xml'/>"))
                + "</Relationships>");
            Add("styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>");
            foreach ((int n, (_, object?[][] rows)) in sheets.Index())
            {
                Add($"{n}.xml", $"<worksheet {Main}><sheetData>"
                    + string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(CellXml))}</row>"))
                    + "</sheetData></worksheet>");
            }
        }

        return new(bytes.ToArray());
    }

    public void Dispose() => File.Delete(Path);

    static string CellXml(object? value) => value switch
    {
        null => "<c/>",
        string text => $"<c t='inlineStr'><is><t>{text}</t></is></c>",
        DateTime date => Text.Of($"<c s='1'><v>{date.ToOADate()}</v></c>"),
        _ => Text.Of($"<c><v>{value}</v></c>"),
    };
}
