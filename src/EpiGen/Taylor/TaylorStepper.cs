using static EpiGen.Taylor.TaylorTuning;

namespace EpiGen.Taylor;

/// <summary>
/// Taylor series, for a model without memory. The last terms give a step's length, and the model's own rates check it.
/// It gives up at stiffness, at a slide, and where there is no series.
/// </summary>
internal sealed class TaylorStepper(RunState state, ErrorFloors floors) : IStepper
{
    readonly TaylorStep step = new(state, floors);
    readonly int degree = DegreeFor(state.Tolerance);
    readonly double perTolerance = 1 / state.Tolerance;
    double unit, longest;
    int crawling;
    bool suits, needsNodes;

    public IDenseStep Step => step;

    public bool IsNearlyStuck => false;

    public void Start()
    {
        (ModelLayout layout, ModelSystem system) = (state.Layout, state.Dynamics.Model.System);
        suits = system.SeriesWidth is > 0 and <= Limits.Terms && state.Remembered.IsEmpty
            && (layout.ForcingSlots.Count == 0 || system.HasPlainForcing);
        if (suits)
        {
            needsNodes = !system.IsRational || layout.Switches.Count + layout.Shares.Count > 0
                || !state.Histories.All.IsEmpty;
            (unit, longest, crawling) = (floors.TimeScale, double.PositiveInfinity, 0);
            step.Reset(degree);
        }
    }

    public bool TryStep(double limit, bool isAtOnset)
    {
        try
        {
            return suits && state.Held.Count == 0 && crawling < MostCrawling && TryStep(limit);
        }
        catch (ComputationException)
        {
            // Collocation finds where the model's code ceases to work.
            return false;
        }
    }

    // There are no histories to add to.
    public void Commit(double theta, double end)
    {
    }

    public ComputationException Explain() => Failures.At(state.Now, "The model has no Taylor series there.");

    bool TryStep(double limit)
    {
        step.Expand(unit, limit);
        double length = Math.Min(unit * ReachOfSeries(), longest);
        double shortest = Math.Max(Shortest * (state.Now - state.Origin), state.Instant.NudgeAt(0) / Shortest);
        for (int cuts = 0; cuts <= MostCuts && length > shortest; cuts++, state.Counts.Rejections++)
        {
            bool isClipped = state.Now + length >= limit - shortest;
            step.EndAt(isClipped ? limit : state.Now + length);
            double error = ErrorAtEnd(out double change);
            double growth = error <= 1 ? Sample() : Safety * ApproximateRoot.Inverse(error, degree);
            if (growth >= 1)
            {
                crawling = isClipped ? crawling : change < Crawl ? crawling + 1 : 0;
                (unit, longest) = (length, Math.Max(step.Frame.Length * growth, isClipped ? longest : 0));
                return true;
            }

            length = step.Frame.Length * Math.Max(growth, DeepestCut);
        }

        return false;
    }

    /// <summary>The τ up to which the last two terms are within the tolerance; NaN if they are not finite.</summary>
    double ReachOfSeries()
    {
        ReadOnlySpan<double> starts = state.Point[..state.Size], slopes = step.Row(1), bends = step.Row(2);
        ReadOnlySpan<double> secondLast = step.Row(degree - 1), last = step.Row(degree);
        (double lower, double higher, double total) = (0, 0, 0);
        for (int compartment = 0; compartment < starts.Length; compartment++)
        {
            double start = starts[compartment], rise = Math.Abs(slopes[compartment]) + Math.Abs(bends[compartment]);
            double perSize = 1 / (StepControl.Scale(Math.Abs(start), rise) + floors.OfSize(compartment, start));
            lower = double.MaxNative(lower, Math.Abs(secondLast[compartment]) * perSize);
            higher = double.MaxNative(higher, Math.Abs(last[compartment]) * perSize);
            total += last[compartment] + secondLast[compartment];
        }

        double reach = double.MinNative(ApproximateRoot.Inverse(lower * perTolerance / LastTerms, degree - 1),
            ApproximateRoot.Inverse(higher * perTolerance / LastTerms, degree));
        return double.IsFinite(total) ? double.MinNative(reach, MostGrowth) : double.NaN;
    }

    /// <summary>
    /// The error over what is allowed. It is the integral of the defect, by which the series' rates miss the model's,
    /// and that grows as the degree's power of the time.
    /// </summary>
    /// <param name="change">The largest relative change of a size.</param>
    double ErrorAtEnd(out double change)
    {
        ReadOnlySpan<double> starts = state.Point, ends = step.End;
        (int size, double worst, double total, change) = (state.Size, 0, 0, 0);
        for (int first = 0; first < size; first += Vector256<double>.Count)
        {
            Vector256<double> rates = step.At(size + first, step.Reach);
            for (int compartment = first; compartment < Math.Min(size, first + Vector256<double>.Count); compartment++)
            {
                (double start, double end) = (Math.Abs(starts[compartment]), Math.Abs(ends[compartment]));
                double scale = StepControl.Scale(double.MinNative(start, end), double.MaxNative(start, end));
                double perSize = 1 / (scale + floors.OfSize(compartment, start));
                double error = Math.Abs(ends[size + compartment] - rates[compartment - first]) * perSize;
                (worst, total) = (double.MaxNative(worst, error), total + error);
                change = double.MaxNative(change, Math.Abs(end - start) * perSize);
            }
        }

        return double.IsFinite(total) ? worst * step.Frame.Length * perTolerance / (MostError * degree) : double.NaN;
    }

    /// <summary>Fills the samples that are read. Returns how much longer they would let the step be.</summary>
    double Sample()
    {
        Span<Lanes> nodes = step.Nodes;
        Lanes tau = Radau.Nodes * step.Reach;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            nodes[compartment] = step.At(compartment, tau);
        }

        if (!needsNodes)
        {
            return double.PositiveInfinity;
        }

        state.FillGiven(step.Frame, nodes);
        state.LaneModel.FillExits(nodes);
        state.Dynamics.Model.System.Evaluate(state.LaneModel.Constants, nodes);
        state.Counts.RightHandSides++;
        double error = ErrorOfPolynomials();
        return !state.Dynamics.Model.System.IsRational && HasMissedFeature(tau) ? DeepestCut
            : error <= 1 ? Math.Max(StepControl.Growth(error), 1)
            : StepControl.Growth(error);
    }

    /// <summary>A series cannot see a bump ahead at which all its derivatives underflow, but the rates there do.</summary>
    bool HasMissedFeature(Lanes tau)
    {
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double start = state.Point[compartment], largest = step.Nodes[compartment].Abs().Largest();
            double allowed = MostDefect * state.Tolerance * (largest + floors.OfSize(compartment, start));
            Lanes defect = step.Nodes[state.Size + compartment] - step.At(state.Size + compartment, tau);
            if (!Vector512.LessThanOrEqualAll(defect.Abs() * step.Frame.Length, Vector512.Create(allowed)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Events and delays read the polynomials through the nodes: of signals, and of gaps near 0.</summary>
    double ErrorOfPolynomials()
    {
        double worst = 0;
        foreach ((int slot, _, bool isForcing, bool isHistory) in floors.Watched)
        {
            Lanes values = step.Nodes[slot];
            double tail = Radau.Tail(values);
            if (isHistory ? state.Point[slot] != 0 : !isForcing && IsNearZero(values, ClearGap * tail))
            {
                worst = Math.Max(worst, floors.RateError(slot, in step.Nodes[slot], tail));
            }
        }

        return worst * perTolerance;
    }

    static bool IsNearZero(Lanes values, double margin)
    {
        Lanes sizes = Radau.Powers(values).Abs();
        return 2 * sizes[0] - Vector512.Sum(sizes) < margin;
    }
}
