namespace EpiGen.Contract;

/// <summary>
/// Finds the next point at which a function of the clock or the age jumps or kinks. Each method gives its result just
/// after the starting point, and notes where that result ends. Which side of a break holds is decided by the computed
/// position of the break alone, so a search that starts on a break passes it, and rounding skips none.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class BreakFinder
{
    // A periodic function has no last edge.
    const int MaxEdges = 4096;

    // A wait whose spread is under this share of its mean has a density that samples could miss.
    const double Narrow = 0.05;

    readonly List<double> edges = [];
    double after;
    int collected;

    /// <summary>The first break noted so far, or infinity.</summary>
    public double Next { get; private set; }

    /// <summary>Begins a search for the first break later than <paramref name="start"/>.</summary>
    public void Start(double start) => (after, Next, collected) = (start, double.PositiveInfinity, 0);

    /// <summary>Adds the break that was found to a list, and says whether to search on from there.</summary>
    public bool Collect(List<double> breaks)
    {
        ArgumentNullException.ThrowIfNull(breaks);
        if (double.IsPositiveInfinity(Next))
        {
            return false;
        }

        breaks.Add(Next);
        (after, Next) = (Next, double.PositiveInfinity);
        return ++collected < MaxEdges;
    }

    /// <summary>Whether one line is above another.</summary>
    public bool Greater(Ramp left, Ramp right)
    {
        Ramp gap = left - right;
        double crossing = gap.Reaches(0);
        return double.IsFinite(crossing) ? Note(crossing) == gap.Slope < 0 : left.Intercept > right.Intercept;
    }

    /// <summary>Whether one line is not below another.</summary>
    public bool AtLeast(Ramp left, Ramp right) => Greater(left, right) || Equal(left, right);

    /// <summary>Whether two lines are the same. A single point of crossing has no effect on a run.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Performance", "CA1822", Justification = "Generated code calls all alike.")]
    public bool Equal(Ramp left, Ramp right) => left.Slope == right.Slope && left.Intercept == right.Intercept;

    /// <summary>The lower of two lines.</summary>
    public Ramp Min(Ramp left, Ramp right) => Greater(left, right) ? right : left;

    /// <summary>The higher of two lines.</summary>
    public Ramp Max(Ramp left, Ramp right) => Greater(left, right) ? left : right;

    /// <summary>A line's distance from 0.</summary>
    public Ramp Abs(Ramp line) => Greater(line, 0) ? line : -line;

    /// <summary>A line rounded down.</summary>
    public double Floor(Ramp line) => Cycles(line, 1);

    /// <summary>A line rounded up.</summary>
    public double Ceiling(Ramp line) => -Floor(-line);

    /// <summary>A line rounded to the nearest whole number.</summary>
    public double Round(Ramp line) => line.Slope == 0 ? Math.Round(line.Intercept) : Floor(line + 0.5);

    /// <summary>A line rounded toward 0.</summary>
    public double Truncate(Ramp line) => AtLeast(line, 0) ? Floor(line) : Ceiling(line);

    /// <summary>The <c>%</c> of a line.</summary>
    public Ramp Remainder(Ramp line, double divisor)
    {
        double period = Math.Abs(divisor);
        return double.IsInfinity(period)
            ? line
            : line - period * (AtLeast(line, 0) ? Cycles(line, period) : -Cycles(-line, period));
    }

    /// <summary>A series, read along a line.</summary>
    public Ramp At(Series series, Ramp time)
    {
        ArgumentNullException.ThrowIfNull(series);
        ReadOnlySpan<double> knots = series.Times, values = series.Values;
        int next = CountPassed(knots, time);
        if (next == 0 || next == knots.Length || !series.IsLinear)
        {
            return values[Math.Max(next - 1, 0)];
        }

        return values[next - 1]
            + (time - knots[next - 1]) * ((values[next] - values[next - 1]) / (knots[next] - knots[next - 1]));
    }

    /// <summary>Notes where a sojourn's density or survival, read along a line, is not smooth or is steep.</summary>
    public void Pass(Sojourn sojourn, Ramp age)
    {
        edges.Clear();
        edges.Add(0);
        sojourn.AddEdges(edges);
        if (sojourn.StandardDeviation < Narrow * sojourn.Mean)
        {
            edges.Add(sojourn.Mean);
        }

        foreach (double edge in edges)
        {
            Greater(age, edge);
        }
    }

    // How many whole periods lie below a line.
    double Cycles(Ramp line, double period)
    {
        double count = Math.Floor(line.At(after) / period);
        if (line.Slope == 0 || !double.IsFinite(count))
        {
            return count;
        }

        // Rounding may have put the estimate one off, to either side.
        count -= AtLeast(line, count * period) ? 0 : 1;
        count += AtLeast(line, (count + 1) * period) ? 1 : 0;
        Note(line.Reaches((line.Slope > 0 ? count + 1 : count) * period));
        return count;
    }

    // A binary search ends by comparing with both neighbours, which notes the one ahead.
    int CountPassed(ReadOnlySpan<double> knots, Ramp line)
    {
        (int low, int high) = (0, knots.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = AtLeast(line, knots[middle]) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    bool Note(double point)
    {
        Next = point > after ? Math.Min(Next, point) : Next;
        return point > after;
    }
}
