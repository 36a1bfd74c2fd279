namespace EpiGen.Cli.Data;

/// <summary>Finds the column that holds the time, and reads it on the model's clock.</summary>
internal static partial class TimeColumn
{
    /// <summary>The one column of dates, else the one named like a time, else the first if in order; or null.</summary>
    public static int? Find(DataTable table, IEnumerable<int> candidates)
    {
        int[] columns = [.. candidates.Where(column => table.RowIndices.Any(row => table[row, column].IsValue))];
        int[] dated = [.. columns.Where(column => DateColumn.HoldsDates(table, column))];
        if (dated.Length > 0)
        {
            return Only(dated, column => DateColumn.IsNamedDate(table, column))
                ?? Only(dated, column => table.Header(column).Equals("date", StringComparison.OrdinalIgnoreCase))
                ?? Only(dated, column => table.RowIndices.Any(row => table[row, column].Kind == CellKind.Date));
        }

        int[] named = [.. columns.Where(column => TimeName().IsMatch(table.Header(column)))];
        return named.Length > 0
            ? Only(named, column => IsMonotone(table, column))
                ?? Only(named, column => table.Header(column).ToLowerInvariant() is "t" or "time")
                ?? Only(named, column =>
                    Calendar.DaysIn(table.Header(column)) == Calendar.DaysIn(table.Options.Calendar.TimeUnit))
            : columns is [0, ..] && IsMonotone(table, 0) || columns is [_] ? columns[0] : null;
    }

    /// <summary>These rows with their times, earliest first. A missing or repeated time is refused.</summary>
    public static (int Row, double Time)[] Read(DataTable table, int column, int[] rows)
    {
        if (rows.FirstOrDefault(row => table.IsMissing(row, column), -1) is >= 0 and int bad)
        {
            throw table.Fail(
                bad, $"this row has a value but no time in {table.Describe(column)}. Give it one, or delete the row.");
        }

        double[] times = DateColumn.HoldsDates(table, column)
            ? FromDates(table, column, rows)
            : FromNumbers(table, column, rows);
        (int Row, double Time)[] timed = [.. rows.Zip(times).OrderBy(pair => pair.Second)];
        if (Enumerable.Range(0, timed.Length).Skip(1).FirstOrDefault(at => timed[at - 1].Time == timed[at].Time)
            is > 0 and int repeat)
        {
            (int first, int second) = (timed[repeat - 1].Row, timed[repeat].Row);
            throw table.Fail(second, $"{table.Quote(second, column)} repeats the time of line {table.Line(first)}. "
                + "Keep one row for each time.");
        }

        return timed;
    }

    static double[] FromDates(DataTable table, int column, int[] rows)
    {
        Calendar calendar = table.Options.Calendar;
        bool hadOrigin = calendar.Origin is not null;
        double[] times = calendar.TimesOf(DateColumn.Read(table, column, rows));
        if (!hadOrigin)
        {
            table.Options.Warn($"Time 0 is {Calendar.Format(calendar.Origin!.Value)}, the first date in {table.Path}. "
                + "Choose another with --origin.");
        }

        return times;
    }

    static double[] FromNumbers(DataTable table, int column, int[] rows)
    {
        string unit = table.Options.Calendar.TimeUnit;
        if (Calendar.DaysIn(table.Header(column)) is { } days && days != (Calendar.DaysIn(unit) ?? days))
        {
            table.Options.Warn($"The numbers in {table.Describe(column)} of {table.Path} are read in the model's own "
                + $"time unit ({unit}), not converted.");
        }

        double?[] numbers = table.Numbers(column);
        return Array.ConvertAll(rows, row => numbers[row]!.Value);
    }

    static int? Only(int[] columns, Predicate<int> tieBreak) =>
        columns is [int only] ? only : Array.FindAll(columns, tieBreak) is [int best] ? best : null;

    static bool IsMonotone(DataTable table, int column)
    {
        double[] numbers =
            [.. table.RowIndices.Select(row => WrittenNumber.Ungrouped(table.Text(row, column))).OfType<double>()];
        return numbers.Zip(numbers.Skip(1), (first, second) => Math.Sign(second - first)).Distinct()
            .ToArray() is [] or [not 0];
    }

    [GeneratedRegex(
        @"^(t|(time|date|hour|day|week|month|year)s?)($|[^a-z])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeName();
}
