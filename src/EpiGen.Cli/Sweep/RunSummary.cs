namespace EpiGen.Cli.Sweep;

/// <summary>What a row says of each shown column of its run.</summary>
internal sealed class RunSummary
{
    public static readonly string[] Kinds = ["peak", "peak-time", "final", "total", "values"];

    readonly ModelShape shape;
    readonly (string Name, int Column, string Kind)[] parts;
    readonly int timeCount;

    public RunSummary(ModelShape shape, int[] columns, string[] kinds, double[] times)
    {
        (this.shape, timeCount) = (shape, times.Length);
        parts = [.. columns.SelectMany(column => kinds
            .Where(kind => kind != "total" || column >= shape.FirstFlowColumn)
            .Select(kind => (shape.NameOf(column), column, kind)))];
        if (kinds.Contains("total") && !parts.Any(part => part.Kind == "total"))
        {
            throw new ModelException("The summary 'total' counts those whom a flow moved. Name a flow with --show.");
        }

        if (parts.Sum(part => part.Kind == "values" ? (long)timeCount : 1) is > Limits.SweepColumns and long width)
        {
            throw new ModelException(
                $"A row would have {width} columns, and the limit is {Limits.SweepColumns}. Show fewer, "
                + "or raise --every.");
        }

        Headers =
        [
            .. parts.SelectMany(part => part.Kind == "values"
                ? times.Select(time => $"{part.Name}@{NumberText.Exact(time)}")
                : [$"{part.Name}.{(part.Kind == "peak-time" ? "peakTime" : part.Kind)}"]),
        ];
    }

    public string[] Headers { get; }

    public void Fill(Trajectory run, Span<Field> fields)
    {
        bool hasSameAxes = shape.FirstDifferentAxis(run.Shape) < 0;
        int next = 0;
        foreach ((string name, int column, string kind) in parts)
        {
            ReadOnlySpan<double> values = run[hasSameAxes ? column : run.Shape.FindColumns(name)[0]];
            if (kind != "values")
            {
                fields[next++] = kind == "final" ? values[^1] : Summarize(kind, run.Times, values);
                continue;
            }

            if (values.Length != timeCount)
            {
                throw new ModelException("The summary 'values' needs all runs to start at the same time.");
            }

            foreach (double value in values)
            {
                fields[next++] = value;
            }
        }
    }

    static double Summarize(string kind, ReadOnlySpan<double> times, ReadOnlySpan<double> values)
    {
        (int peak, double total) = (0, 0);
        for (int row = 0; row < values.Length; row++)
        {
            peak = values[row] > values[peak] ? row : peak;
            total += values[row];
        }

        return kind switch { "peak" => values[peak], "peak-time" => times[peak], _ => total };
    }
}
