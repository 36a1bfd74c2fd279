namespace EpiGen.Cli.Fitting;

/// <summary>Takes observations from the columns of a table.</summary>
internal sealed class ObservationFile(DataTable table, ModelInfo info, Noise noise, double? period)
{
    const string Cumulative = "cumulative(";

    /// <summary>Reads the observed columns. A row with no observed value is skipped, whatever its time.</summary>
    /// <param name="pairs">Each is <c>column=Member</c>, or one name for both.</param>
    /// <param name="timeName">The column of times, or null to find it.</param>
    public Observations[] Read(string[] pairs, string? timeName)
    {
        if (pairs.Length == 0)
        {
            throw new ModelException("Say what the data measure, as in --observe cases=Infection."
                + (table.Headers.Count > 0 ? $" {table.Path} has the columns {Label.List(table.Headers)}." : ""));
        }

        (int Column, string Member)[] observed =
            [.. pairs.Select(pair => ArgumentText.Pair(pair) ?? (pair, pair)).Select(Locate)];
        int[] columns = [.. observed.Select(pair => pair.Column)];
        int timeColumn = timeName is not null ? table.Find(timeName)
            : TimeColumn.Find(table, table.ColumnIndices.Except(columns))
            ?? throw new ModelException(
                $"It is not clear which column of {table.Path} is the time. Name it with --time.");
        if (columns.Append(timeColumn).CountBy(column => column)
            .FirstOrDefault(use => use.Value > 1) is { Value: > 1 } twice)
        {
            throw new ModelException($"The {table.Describe(twice.Key)} of {table.Path} is used twice. "
                + "Name it in one --observe or in --time.");
        }

        double?[][] values = Array.ConvertAll(observed, pair => Values(pair.Column, pair.Member));
        int[] filled = [.. table.RowIndices.Where(row => values.Any(column => column[row] is not null))];
        (int Row, double Time)[] rows = TimeColumn.Read(table, timeColumn, filled);
        return [.. observed.Select((pair, index) => Series(pair.Column, pair.Member, values[index], rows))];
    }

    (int Column, string Member) Locate((string Column, string Member) pair) => (table.Find(pair.Column), pair.Member);

    Observations Series(int column, string member, double?[] values, (int Row, double Time)[] rows)
    {
        bool isCumulative = member.StartsWith(Cumulative, StringComparison.OrdinalIgnoreCase) && member.EndsWith(')');
        return new(
            isCumulative ? member[Cumulative.Length..^1] : member,
            rows.Select(row => row.Time),
            rows.Select(row => values[row.Row] ?? double.NaN))
        {
            Name = table.Header(column) is { Length: > 0 } header ? header : table.Describe(column),
            IsCumulative = isCumulative,
            Period = period,
        };
    }

    double?[] Values(int column, string member)
    {
        // Compartments and flows count individuals. An output is a count only where the noise says so.
        string name = member.Split('[')[0].Trim();
        bool isOutput = NameMatch.IndexOf(name, [.. info.Members.Select(known => known.Name)]) is >= 0 and int place
            && info.Members[place].Kind == MemberKind.Output;
        bool areCounts = !isOutput || noise != Noise.Normal;
        double?[] values = table.Numbers(column, areCounts);
        if (!values.Any(value => value is not null))
        {
            throw new ModelException($"The {table.Describe(column)} of {table.Path} has no values.");
        }

        if (areCounts && Array.FindIndex(values, value => value < 0) is >= 0 and int row)
        {
            string wayOut =
                isOutput ? $"If {member} is not a count, use --noise normal." : "Correct it, or leave it blank.";
            ModelException negative =
                table.Fail(row, $"{table.Quote(row, column)} is negative, which a count cannot be. {wayOut}");
            table.Options.Warn(
                noise == Noise.Normal ? $"{negative.Message} Normal noise takes it as it is." : throw negative);
        }

        return values;
    }
}
