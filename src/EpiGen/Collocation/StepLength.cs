using static EpiGen.Collocation.CollocationTuning.Lengths;

namespace EpiGen.Collocation;

/// <summary>Plans the length of the next step, from the errors of those before.</summary>
internal struct StepLength(double first, bool hasHistories)
{
    double lastTried, lastIdeal, lastTrend, savedChange = 1;

    public double Wanted { get; set; } = first;

    /// <summary>Lets the next step be no longer than the last was meant to be.</summary>
    public void Hold() => Wanted = Math.Min(Wanted, lastTried);

    public void Cut(double error, double length, bool isRepeated)
    {
        double cut = double.IsNaN(error) ? UnsolvedCut : Math.Max(DeepestCut, StepControl.Growth(error));
        Wanted = length * (isRepeated ? Math.Min(cut, RepeatedCut) : cut);
    }

    /// <summary>Takes note of an accepted step, which a stop may have made shorter than was meant.</summary>
    public void Plan(double error, CollocationStep step, double meant, bool wasRejected)
    {
        double length = step.Length, headroom = StepControl.Growth(error);
        double ideal = length * Math.Min(headroom, StepControl.MostGrowth);
        lastTried = meant;
        if (length < Clipped * meant)
        {
            (Wanted, lastIdeal) = (headroom > ClearHeadroom ? Math.Max(Wanted, ideal) : ideal, 0);
            return;
        }

        // Gustafsson's rule: follow the trend of the ideal length, as when leaving a singularity or nearing a peak.
        double trend = lastIdeal > 0 && headroom < StepControl.MostGrowth ? ideal / lastIdeal : 1;
        double followed = trend < 1
            ? Math.Max(trend, LeastTrend)
            : Math.Clamp(Math.Min(trend, lastTrend), 1, MostTrend);
        Wanted = wasRejected ? Math.Min(ideal, length) : Math.Min(ideal * followed, length * StepControl.MostGrowth);
        Wanted = hasHistories ? length * Steadied(Wanted / length) : Wanted;
        Wanted = step.IsUnresolved ? Escape * Math.Max(length, Wanted) : Wanted;
        (lastIdeal, lastTrend) = (ideal, trend);
    }

    // Dropping small changes would stop the steps from growing where the error is noise.
    double Steadied(double change)
    {
        double total = change is > SteadyFrom and < SteadyTo ? change * savedChange : change;
        savedChange = total is > SteadyFrom and < SteadyTo ? total : 1;
        return total / savedChange;
    }
}
