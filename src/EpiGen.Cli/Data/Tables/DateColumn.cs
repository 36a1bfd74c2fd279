namespace EpiGen.Cli.Data;

/// <summary>Tells day from month by the whole of a column.</summary>
internal static class DateColumn
{
    // The serial numbers that spreadsheets give the years 1954 to 2119.
    const double FirstSerial = 20_000, LastSerial = 80_000;

    // Days that are misread as years span about 365 times too long, so well over this many.
    const double MisreadSpan = 100;

    /// <summary>Whether a column holds dates: written out, as 20240131, or as a spreadsheet's serial numbers.</summary>
    public static bool HoldsDates(DataTable table, int column)
    {
        DataCell[] cells =
            [.. table.RowIndices.Select(row => table[row, column]).Where(cell => cell.Kind != CellKind.Missing)];
        return cells.Length > 0
            && (2 * cells.Count(cell => cell.Kind == CellKind.Date) >= cells.Length
                || (cells.All(cell => IsCompact(cell) || !cell.IsValue) && cells.Any(IsCompact))
                || (IsNamedDate(table, column) && cells.All(cell => Serial(cell) is not null)));
    }

    public static bool IsNamedDate(DataTable table, int column) =>
        ((string[])["date", "datum", "fecha"])
            .Any(word => table.Header(column).Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>The dates in these rows. The other rows help to settle the order.</summary>
    public static DateTime[] Read(DataTable table, int column, int[] rows)
    {
        WrittenDate?[] texts = [.. table.RowIndices.Select(row => Parse(table[row, column]))];
        if (rows.FirstOrDefault(row => texts[row] is null, -1) is >= 0 and int bad)
        {
            throw table.Fail(bad, $"{table.Quote(bad, column)} is not a date. Write it as 2024-01-31.");
        }

        int[] dated = [.. table.RowIndices.Where(row => texts[row] is not null)];
        DateOrder order = table.Options.DateOrder ?? Order(table, column, dated, [.. texts.OfType<WrittenDate>()]);
        return Array.ConvertAll(rows, row => texts[row]!.Value.Under(order) ?? throw table.Fail(
            row, $"{table.Quote(row, column)} is not a date in the order {Flag(order)}. "
                + "Write all dates one way, or change --dates."));
    }

    static DateOrder Order(DataTable table, int column, int[] rows, WrittenDate[] texts)
    {
        DateTime[] Under(DateOrder order) => [.. texts.Select(text => text.Under(order)).OfType<DateTime>()];
        DateOrder[] all = Enum.GetValues<DateOrder>();
        DateOrder[] possible = Array.FindAll(all, order => Under(order).Length == texts.Length);
        if (possible.Length == 0)
        {
            return all.MaxBy(order => Under(order).Length);
        }

        // A file is nearly always in order of time, and nobody puts the month first between dots.
        possible = Prefer(possible, order => IsSorted(Under(order)));
        bool hasDots = table.Text(rows[0], column).Split(' ')[0].Contains('.', StringComparison.Ordinal);
        possible = Prefer(possible, order => order != DateOrder.Mdy || !hasDots);

        // A year of two digits seldom comes first: it is considered only where it turns years into days.
        TimeSpan Span(DateOrder order) => Under(order).Max() - Under(order).Min();
        possible = Prefer(possible, order => order != DateOrder.Ymd || Span(order) < Span(possible[0]) / MisreadSpan);
        if (Array.FindAll(possible, order => !Under(order).SequenceEqual(Under(possible[0]))) is [DateOrder other, ..])
        {
            int index = Array.FindIndex(texts, text => text.Under(other) != text.Under(possible[0]));
            string Reading(DateOrder order) =>
                $"{Calendar.Format(texts[index].Under(order)!.Value)} (--dates {Flag(order)})";
            throw table.Fail(
                rows[index], $"{table.Quote(rows[index], column)} could be {Reading(possible[0])} or {Reading(other)}, "
                + "and no other date settles it. Add one of those flags.");
        }

        return possible[0];
    }

    static DateOrder[] Prefer(DateOrder[] orders, Predicate<DateOrder> test) =>
        Array.FindAll(orders, test) is [_, ..] passing ? passing : orders;

    static bool IsSorted(DateTime[] dates) =>
        dates.SequenceEqual(dates.Order()) || dates.SequenceEqual(dates.OrderDescending());

    static string Flag(DateOrder order) => order.ToString().ToLowerInvariant();

    static bool IsCompact(DataCell cell) => cell is { Kind: CellKind.Number, Text.Length: 8 }
        && cell.Text.All(char.IsAsciiDigit) && WrittenDate.Parse(cell.Text) is not null;

    static WrittenDate? Parse(DataCell cell) =>
        Serial(cell) is { } date ? new(date, date, date) : WrittenDate.Parse(cell.Text);

    static DateTime? Serial(DataCell cell) =>
        WrittenNumber.Ungrouped(cell.Text) is >= FirstSerial and <= LastSerial and double days
            ? DateTime.FromOADate(days)
            : null;
}
