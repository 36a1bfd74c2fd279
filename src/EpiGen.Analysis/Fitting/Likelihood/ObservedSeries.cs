namespace EpiGen.Fitting;

/// <summary>Where to read a quantity off a run: at each of Ends, or for a flow over each (Start, End].</summary>
internal sealed record SeriesReading((int Member, int Element)[] Columns, double[] Ends, double[]? Starts);

/// <summary>Observations tied to the columns of a model's results.</summary>
internal sealed class ObservedSeries
{
    // Gaps this close are the same period, as months of 28 and 31 days are.
    const double SamePeriod = 1.15;

    // A longer gap, in periods, has a row missing. A period that is given leaves room only for rounding.
    const double LongestGap = 1.5, LongestGivenGap = 1 + 1e-9;

    /// <summary>The start time is null where the unknowns move it.</summary>
    public ObservedSeries(Observations data, ModelShape shape, double? start)
    {
        Data = data;
        (int Member, int Element)[] columns = [.. shape.FindColumns(data.Member).Select(shape.Locate)];
        int member = columns[0].Member;
        bool isFlow = shape.Member(member).IsTransfer;
        if (data.Times[0] < start)
        {
            throw new ModelException(
                Text.Of($"{data.Name} is observed at time {data.Times[0]:G6}, before the model starts at {start:G6}. ")
                + "Move time 0 or the model's start earlier, or leave out the early rows.");
        }

        // A flow has moved nothing by the start, so a count that ends there says nothing about the model.
        int first = isFlow && data.Times[0] == start ? 1 : 0;
        double[] times = [.. data.Times];
        Values = [.. data.Values.Skip(first)];
        if (Values.Length == 0)
        {
            throw new ModelException($"{data.Name} has no count after the model's start. Move time 0 earlier.");
        }

        IsRunningTotal = isFlow ? data.IsCumulative : OnlyFills(shape, member);
        Period = isFlow && !data.IsCumulative ? data.Period ?? UsualGap(times) : null;
        Reading = new(columns, times[first..], isFlow ? IntervalStarts(times)[first..] : null);
    }

    public Observations Data { get; }

    public SeriesReading Reading { get; }

    /// <summary>The values that are compared, one for each of the reading's ends.</summary>
    public double[] Values { get; }

    /// <summary>The reporting period of a flow that is not cumulative.</summary>
    public double? Period { get; }

    public bool IsRunningTotal { get; }

    /// <summary>Whether the gaps put the period in doubt: many differ, or a longer one is no multiple of it.</summary>
    public bool HasDoubtfulPeriod => Data.Period is null && Period is { } period && Gaps([.. Data.Times]) is var gaps
        && (3 * gaps.Count(gap => !IsAbout(gap, period)) > gaps.Length
            || gaps.Any(gap => gap > period && !IsAbout(gap, period * Math.Round(gap / period))));

    /// <summary>The same quantity at other times. A flow is counted over one period, to match the data.</summary>
    public SeriesReading At(double[] times)
    {
        double length = Period is double.PositiveInfinity
            ? UsualGap([.. Data.Times])
            : Period ?? double.PositiveInfinity;
        return new(Reading.Columns, times,
            Reading.Starts is null ? null : Array.ConvertAll(times, time => time - length));
    }

    double[] IntervalStarts(double[] times)
    {
        double period = Period ?? double.PositiveInfinity;
        double longest = period * (Data.Period is null ? LongestGap : LongestGivenGap);
        return
        [
            .. times.Select((time, row) =>
                row > 0 && !Data.IsCumulative && time - times[row - 1] <= longest ? times[row - 1] : time - period),
        ];
    }

    // The shortest gap that is common. A missing row only ever makes a gap longer.
    static double UsualGap(double[] times)
    {
        double[] gaps = [.. Gaps(times).Order()];
        int quarter = gaps.Length / 4;
        for (int first = 0; first + quarter < gaps.Length; first++)
        {
            if (gaps[first + quarter] <= SamePeriod * gaps[first])
            {
                double[] alike = [.. gaps.Skip(first).TakeWhile(gap => gap <= SamePeriod * gaps[first])];
                return alike[alike.Length / 2];
            }
        }

        return gaps.Length > 0 ? gaps[gaps.Length / 2] : double.PositiveInfinity;
    }

    static bool IsAbout(double gap, double length) => gap <= SamePeriod * length && length <= SamePeriod * gap;

    static double[] Gaps(double[] times) => [.. times.Neighbours().Select(pair => pair.Second - pair.First)];

    static bool OnlyFills(ModelShape shape, int member) => shape.Member(member).Kind == MemberKind.Compartment
        && !shape.Info.Members.Any(other => other.Transfers.Any(transfer => transfer.From == member));
}
