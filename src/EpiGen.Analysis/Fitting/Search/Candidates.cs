namespace EpiGen.Fitting;

/// <summary>Proposes values for the unknowns, from a centre, the bounds and the times of the data.</summary>
internal sealed class Candidates(FitProblem problem, Random random)
{
    // A rate of mass action in a population of billions may be this many powers of ten from a careless guess.
    const int FarthestDecades = 12;

    // A peak in a date or a phase is about as wide as a wave, of which the data hold a few.
    const int GridPoints = 12;

    // The share of draws that are spread evenly over a range, where there is one, and of those that change their sign.
    const double EvenShare = 0.5, FlipShare = 0.3;

    // A number that must be positive and is this many times below the span is more likely a rate than a time.
    const double FarBelow = 100;

    /// <summary>All unknowns at once, within so many powers of ten of a centre.</summary>
    public double[] Draw(double[] centre, double decades) => [.. problem.Variables.Zip(centre, (variable, value) =>
    {
        double sign = variable.IsSigned && random.NextDouble() < FlipShare ? -1 : 1;
        double drawn = sign * Foothold(variable, value) * Math.Pow(10, decades * (2 * random.NextDouble() - 1));
        return RangeOf(variable) is var (from, to) && (random.NextDouble() < EvenShare || !IsWithin(variable, drawn))
            ? double.Lerp(from, to, random.NextDouble())
            : Math.Clamp(drawn, variable.Min, variable.Max);
    })];

    /// <summary>Values for one unknown: lines that lead away from a value by powers of ten, and a grid.</summary>
    public IEnumerable<(double[] Values, bool LeadsAway)> Lines(SearchVariable variable, double value)
    {
        double foothold = Foothold(variable, value), shift = random.NextDouble();
        double[] Within(IEnumerable<double> values) => [.. values.Where(value => IsWithin(variable, value))];
        foreach (double start in (double[])[foothold, -foothold])
        {
            foreach (int way in (int[])[-1, 1])
            {
                yield return (Within(Enumerable.Range(0, FarthestDecades)
                    .Select(rung => start * Math.Pow(10, way * (rung + (1 + shift) / 3)))), true);
            }
        }

        if (RangeOf(variable) is var (from, to))
        {
            double gap = (to - from) / GridPoints;
            yield return ([.. Enumerable.Range(0, GridPoints).Select(point => from + (point + shift) * gap)], false);
        }
    }

    static bool IsWithin(SearchVariable variable, double value) => value >= variable.Min && value <= variable.Max;

    // Powers of ten lead nowhere from 0.
    static double Foothold(SearchVariable variable, double value) =>
        value != 0 ? value : variable.Max > 0 ? variable.Typical : -variable.Typical;

    // The bounds; or else, for what may be a date, a phase or a duration, the times of the data.
    (double From, double To)? RangeOf(SearchVariable variable)
    {
        (double start, double end) = problem.Span;
        (double from, double to) = problem.Info.Members[variable.Path.Member].Kind switch
        {
            _ when double.IsFinite(variable.Max - variable.Min) => (variable.Min, variable.Max),
            MemberKind.Time => (start - (end - start), end),
            MemberKind.Parameter when MayBeTime(variable, end - start) => (start, end),
            _ => (0, 0),
        };
        (from, to) = (Math.Max(from, variable.Min), Math.Min(to, variable.Max));
        return from < to ? (from, to) : null;
    }

    bool MayBeTime(SearchVariable variable, double span) =>
        problem.Info.Members.Any(member => member.Kind == MemberKind.Time)
            && (variable.IsSigned || variable.Guess == 0 || variable.Typical > span / FarBelow);
}
