namespace EpiGen.Histories;

/// <summary>A compartment with a wait that is not exponential: its size, exits and weights come from here.</summary>
internal sealed class SurvivorHistory : InflowHistory
{
    /// <summary>A past is scaled up to its compartment's size by no more than this. Beyond, it is rounding.</summary>
    const double MostRescaling = 2;

    /// <summary>Reads as at an instant, and scales the past to a size that is known exactly.</summary>
    public void ReadKeeping(ref double size, in StepFrame instant, Span<double> point)
    {
        double known = size;
        Read(instant, point);
        double ratio = known / point[Compartment];
        Past.Scale(ratio < MostRescaling ? ratio : 1);
        size = double.IsInfinity(ratio) ? 0 : known;
    }

    /// <summary>Writes the size of the terms whose difference each exit is, given that of the inflow's.</summary>
    /// <remarks>At the youngest ages, the polynomial of a density that rises from 0 is such a difference.</remarks>
    public void WriteTermsOfExits(ReadOnlySpan<double> point, double feedTerms, Span<double> terms)
    {
        for (int kernel = 1; kernel < Slots.Count; kernel++)
        {
            double share = Math.Abs(point[Slots[kernel]] / point[FeedSlot]);
            double own = Table.FirstTerms(kernel) * Math.Abs(point[Compartment]);
            terms[Slots[kernel]] = Math.Max(own, share < 1 ? share * feedTerms : 0);
        }
    }
}
