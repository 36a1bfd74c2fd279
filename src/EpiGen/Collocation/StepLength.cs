using static EpiGen.Collocation.CollocationTuning.Lengths;

namespace EpiGen.Collocation;

/// <summary>Plans the length of the next step, from the errors of those before.</summary>
internal struct StepLength(double first, bool hasHistories)
{
    double meant, lastTried, lastIdeal, lastTrend;
    int calmSteps;

    public double Wanted { get; set; } = first;

    /// <summary>The end of the next try. With histories it is on the lattice, unless that would cost a step.</summary>
    public double Propose(double now, double limit, double shortest)
    {
        double length = meant = Math.Max(Wanted, shortest), room = limit - now;
        if (room <= Stretch * length)
        {
            return limit;
        }

        if (hasHistories && length > LeastOnLattice * shortest)
        {
            double end = Lattice.EndOf(now, Stretch * length), left = limit - end;
            if (room > 2 * length || (left <= length && left >= Sliver * length))
            {
                meant = end - now;
                return end;
            }
        }

        // Two steps that reach the limit are made equal.
        return now + Math.Min(room / 2, length);
    }

    /// <summary>Lets the next step be no longer than the last was meant to be.</summary>
    public void Hold() => Wanted = Math.Min(Wanted, lastTried);

    public void Cut(double error, double length, bool isRepeated)
    {
        double cut = double.IsNaN(error) ? UnsolvedCut : Math.Max(DeepestCut, StepControl.Growth(error));
        Wanted = length * (isRepeated ? Math.Min(cut, RepeatedCut) : cut);
    }

    /// <summary>Takes note of an accepted step, which a stop may have made shorter than was meant.</summary>
    public void Plan(double error, CollocationStep step, bool wasRejected)
    {
        double length = step.Length, headroom = StepControl.Growth(error);
        double ideal = length * Math.Min(headroom, StepControl.MostGrowth);
        (lastTried, calmSteps) = (Math.Max(meant, Wanted), wasRejected ? 0 : calmSteps + 1);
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

        // Small gains are lost on the lattice, so steps would never grow where the error is noise. They are saved up.
        bool isSaved = hasHistories && calmSteps > CalmSteps && Wanted > length && Wanted < LostGain * length;
        Wanted *= isSaved ? lastTried / length : 1;
        Wanted = step.IsUnresolved ? Escape * Math.Max(length, Wanted) : Wanted;
        (lastIdeal, lastTrend) = (ideal, trend);
    }
}
