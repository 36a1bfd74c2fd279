using static System.Runtime.Intrinsics.Vector256;
using static EpiGen.Taylor.TaylorTuning;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace EpiGen.Taylor;

/// <summary>
/// Taylor series, for a model without memory. The last terms give a step's length, and the model's own rates check it.
/// It gives up at stiffness, at a slide, and where there is no series.
/// </summary>
internal sealed class TaylorStepper(RunState state, ErrorFloors floors) : IStepper
{
    readonly TaylorStep step = new(state, floors);
    readonly int degree = DegreeFor(state.Tolerance);
    readonly double perLastTerms = 1 / (LastTerms * state.Tolerance);
    readonly double perFluxError = 1 / (MostFluxError * state.Tolerance);
    readonly double perError = 1 / (MostError * state.Tolerance * DegreeFor(state.Tolerance));
    double unit, longest;
    int crawling, fluxesEnd;
    bool suits, needsNodes;

    public IDenseStep Step => step;

    public bool IsNearlyStuck => false;

    public void Start(double lastLength)
    {
        (ModelLayout layout, ModelSystem system) = (state.Layout, state.Dynamics.Model.System);
        suits = system.SeriesWidth is > 0 and <= Limits.Terms && state.Remembered.IsEmpty
            && layout.Channels.Count <= MostChannels * state.Size
            && (layout.ForcingSlots.Count == 0 || system.HasPlainForcing);
        if (suits)
        {
            needsNodes = !system.IsRational || layout.Switches.Count + layout.Shares.Count > 0
                || !state.Histories.All.IsEmpty;
            (unit, longest, crawling) = (floors.TimeScale, double.PositiveInfinity, 0);
            step.Reset(degree);
            fluxesEnd = 0;
            foreach (ref readonly Channel channel in layout.Channels.Span())
            {
                fluxesEnd = Math.Max(fluxesEnd, channel.Slot + 1);
            }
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
        double length = Math.Min(longest, unit * ReachOfSeries());
        double shortest = double.MaxNative(Shortest * (state.Now - state.Origin), state.Instant.NudgeAt(0) / Shortest);
        for (int cuts = 0; cuts <= MostCuts && length > shortest; cuts++, state.Counts.Rejections++)
        {
            bool isClipped = state.Now + length >= limit - shortest;
            step.EndAt(isClipped ? limit : state.Now + length);
            double error = ErrorAtEnd(out bool isCrawling, out bool hasTurned);
            double growth = error <= 1 ? Sample(hasTurned) : Safety * ApproximateRoot.Inverse(error, degree);
            if (growth >= 1)
            {
                crawling = isClipped ? crawling : isCrawling ? crawling + 1 : 0;
                (unit, longest) = (length, double.MaxNative(step.Frame.Length * growth, isClipped ? longest : 0));
                return true;
            }

            length = step.Frame.Length * Math.Max(growth, DeepestCut);
        }

        return false;
    }

    /// <summary>The τ up to which the last two terms are within the tolerance; NaN if they are not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double ReachOfSeries()
    {
        Four lower = Four.Zero, higher = Four.Zero;
        for (int first = 0; first < state.Size; first += Four.Count)
        {
            // The step will be about a unit long. A size that falls by d e-folds in it ends 1 + d + d²/2 times lower.
            Four start = Abs(step.Terms(0, first)), slope = step.Terms(1, first), floor = floors.OfSizes(first, start);
            Four rise = Abs(slope) + Abs(step.Terms(2, first));
            Four perStart = Four.One / (StepControl.Scale(start, rise) + floor);
            Four fall = ClampNative(-slope * perStart, Four.Zero, Create(SteepestFall));
            Four perSize = perStart * (Four.One + fall + fall * fall * 0.5);
            lower = Worse(lower, step.Terms(degree - 1, first) * perSize & step.Present(first));
            higher = Worse(higher, step.Terms(degree, first) * perSize & step.Present(first));
        }

        (double secondLast, double last) = (Worst(lower) * perLastTerms, Worst(higher) * perLastTerms);
        double reach =
            double.MinNative(ApproximateRoot.Inverse(secondLast, degree - 1), ApproximateRoot.Inverse(last, degree));
        return double.IsFinite(secondLast + last) ? double.MinNative(reach, MostGrowth) : double.NaN;
    }

    /// <summary>
    /// The error over what is allowed. It is the integral of the defect, by which the series' rates miss the model's,
    /// and that grows as the degree's power of the time.
    /// </summary>
    /// <param name="isCrawling">Whether no size has changed much.</param>
    /// <param name="hasTurned">Whether one has turned from falling to rising.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double ErrorAtEnd(out bool isCrawling, out bool hasTurned)
    {
        Four worst = Four.Zero, changed = Four.Zero, turned = Four.Zero;
        for (int first = 0, size = state.Size; first < size; first += Four.Count)
        {
            Four start = Abs(step.Terms(0, first)), end = Abs(step.EndOf(first)), rate = step.EndOf(size + first);
            Four scale = StepControl.Scale(MinNative(start, end), MaxNative(start, end)) + floors.OfSizes(first, start);
            Four present = step.Present(first);
            worst = Worse(worst, (rate - step.At(size + first, step.Reach)) / scale & present);
            changed |= GreaterThan(Abs(end - start), scale * Crawl) & present;
            turned |= LessThan(step.Terms(0, size + first), Four.Zero) & GreaterThan(rate, Four.Zero) & present;
        }

        (isCrawling, hasTurned) = (NoneWhereAllBitsSet(changed), AnyWhereAllBitsSet(turned));
        return Worst(Worse(worst * (step.Frame.Length * perError), FluxErrors()));
    }

    /// <summary>A flow may cancel against another, or be small beside its sizes, and is still a result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Four FluxErrors()
    {
        Four worst = Four.Zero, floor = Create(LeastMoved * floors.Seed / step.Frame.Length);
        for (int first = 2 * state.Size; first < fluxesEnd; first += Four.Count)
        {
            Four start = Abs(step.Terms(0, first)), end = step.EndOf(first);
            Four scale = StepControl.Scale(MinNative(start, Abs(end)), MaxNative(start, Abs(end))) + floor;
            worst = Worse(worst, (end - step.At(first, step.Reach)) / scale & TaylorStep.Before(fluxesEnd, first));
        }

        return worst * perFluxError;
    }

    /// <summary>Fills the samples that are read. Returns how much longer they would let the step be.</summary>
    double Sample(bool hasTurned)
    {
        // A size that does not turn is below 0 only if it ends there.
        Span<Lanes> nodes = step.Nodes;
        Lanes tau = Radau.Nodes * step.Reach;
        bool mayDip = hasTurned || needsNodes || state.Layout.ForcingSlots.Count > 0;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            nodes[compartment] = mayDip ? step.At(compartment, tau) : Vector512.Create(step.End[compartment]);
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

    /// <summary>A series cannot see a bump ahead if its derivatives underflow, but the rates there do.</summary>
    bool HasMissedFeature(Lanes tau)
    {
        double floor = LeastMoved * floors.Seed / step.Frame.Length;
        foreach (ref readonly Channel channel in state.Layout.Channels.Span())
        {
            Lanes fluxes = step.Nodes[channel.Slot];
            double allowed = MostDefect * state.Tolerance * (fluxes.Abs().Largest() + floor);
            if (!Vector512.LessThanOrEqualAll((fluxes - step.At(channel.Slot, tau)).Abs(), Vector512.Create(allowed)))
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
            if (isHistory || (!isForcing && IsNearZero(values, ClearGap * tail)))
            {
                worst = Math.Max(worst, floors.RateError(slot, in step.Nodes[slot], tail));
            }
        }

        return worst / state.Tolerance;
    }

    // Compared by their bits, positive numbers keep their order and NaN is the largest.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Four Worse(Four worst, Four error) => Max(worst.AsInt64(), Abs(error).AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static double Worst(Four errors)
    {
        Vector128<long> half = Vector128.Max(errors.GetLower().AsInt64(), errors.GetUpper().AsInt64());
        return BitConverter.Int64BitsToDouble(Math.Max(half[0], half[1]));
    }

    static bool IsNearZero(Lanes values, double margin)
    {
        Lanes sizes = Radau.Powers(values).Abs();
        return 2 * sizes[0] - Vector512.Sum(sizes) < margin;
    }
}
