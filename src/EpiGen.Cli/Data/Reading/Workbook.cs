using System.Globalization;
using System.IO.Compression;
using ExcelDataReader;

namespace EpiGen.Cli.Data;

/// <summary>Reads one sheet of an Excel workbook.</summary>
internal static class Workbook
{
    const long MaxUnpackedBytes = 128 << 20;

    /// <summary>By content, not by name: a zip archive (xlsx) or a compound file (xls).</summary>
    public static bool IsWorkbook(byte[] bytes) => bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static Grid Read(string path, byte[] bytes, string? sheet)
    {
        try
        {
            CheckSize(path, bytes);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            return new(sheet is null ? OnlyTable(path, reader) : NamedSheet(path, reader, sheet));
        }
        catch (Exception failure) when (failure is not (ModelException or OutOfMemoryException))
        {
            // A damaged file can fail anywhere in the reader, with any exception.
            throw new ModelException(
                $"{path} cannot be read as an Excel workbook ({failure.Message}). Save it as CSV or xlsx.", failure);
        }
    }

    static void CheckSize(string path, byte[] bytes)
    {
        using ZipArchive? archive = bytes[0] == 0x50 ? new(new MemoryStream(bytes)) : null;
        if (archive?.Entries.Sum(entry => entry.Length) > MaxUnpackedBytes)
        {
            throw new ModelException(
                $"{path} unpacks to more than the limit of {MaxUnpackedBytes >> 20} MB. Keep only what is needed.");
        }
    }

    static List<GridRow> NamedSheet(string path, IExcelDataReader reader, string sheet)
    {
        List<string> names = [.. Sheets(reader).Select(each => each.Name)];
        int index = NameMatch.IndexOf(sheet, names) is >= 0 and int named ? named
            : int.TryParse(sheet, out int number) && number >= 1 && number <= names.Count ? number - 1
            : throw new ModelException($"{path} has no sheet '{sheet}'. It has {string.Join(", ", names)}.");
        reader.Reset();
        return Grid.Collect(path, Rows(Sheets(reader).ElementAt(index)));
    }

    // The reader itself, moved on to each sheet in turn.
    static IEnumerable<IExcelDataReader> Sheets(IExcelDataReader reader)
    {
        do
        {
            yield return reader;
        }
        while (reader.NextResult());
    }

    // Hidden sheets and sheets of notes are passed over.
    static List<GridRow> OnlyTable(string path, IExcelDataReader reader)
    {
        List<GridRow> chosen = [];
        List<string> tables = [];
        foreach (IExcelDataReader sheet in Sheets(reader).Where(sheet => sheet.VisibleState == "visible"))
        {
            List<GridRow> rows = Grid.Collect(path, Rows(sheet));
            bool isTable = rows.Sum(row => row.Cells.Count(cell => cell.IsValue)) > 1;
            chosen = isTable || chosen.Count == 0 ? rows : chosen;
            if (isTable)
            {
                tables.Add(sheet.Name);
            }
        }

        return tables.Count <= 1
            ? chosen
            : throw new ModelException(
                $"{path} has data on several sheets: {string.Join(", ", tables)}. Choose one with --sheet.");
    }

    static IEnumerable<GridRow> Rows(IExcelDataReader reader)
    {
        for (int line = 1; reader.Read(); line++)
        {
            int width = reader.FieldCount;
            while (width > 0 && reader.IsDBNull(width - 1))
            {
                width--;
            }

            GridRow row = new(line, [.. Enumerable.Range(0, width).Select(reader.GetValue).Select(CellOf)]);
            if (row[0].Text is not ['#', ' ', ..])
            {
                yield return row;
            }
        }
    }

    // A serial date is a fraction of a day, so a time comes back a little off its second.
    static DataCell CellOf(object? value) => value is DateTime date
        ? new(Calendar.Format(
            new((long)Math.Round(date.Ticks / (double)TimeSpan.TicksPerSecond) * TimeSpan.TicksPerSecond)))
        : new(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "", isStoredAsNumber: value is double or int);
}
