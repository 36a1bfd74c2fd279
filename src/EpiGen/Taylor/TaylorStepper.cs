using static System.Numerics.Vector;
using static EpiGen.Taylor.TaylorRules;
using static EpiGen.Taylor.TaylorTuning;

namespace EpiGen.Taylor;

/// <summary>
/// Taylor series, for a model without memory. The last terms give a step's length, and the model's own rates check it.
/// It gives up at stiffness, at a slide, and where there is no series.
/// </summary>
internal sealed class TaylorStepper(RunState state, ErrorFloors floors) : IStepper
{
    readonly TaylorRules rules = new(state.Tolerance);
    readonly TaylorStep step = new(state, floors, DegreeFor(state.Tolerance));
    readonly EulerMean mean = new(DegreeFor(state.Tolerance));

    // What each size's terms are weighed by, and 0 past the last.
    double[] weights = [];
    double unit, longest;
    int crawling;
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
            step.Reset();
            Buffers.Grow(ref weights, state.Size + Block.Size);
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

    // There are no histories to add to. Steps that events keep cutting short must not grow without bound.
    public void Commit(double theta, double end) =>
        unit = double.MinNative(unit, double.MaxNative(step.Unit, MostGrowth * (end - state.Now)));

    public ComputationException Explain() => Failures.At(state.Now, "The model has no Taylor series there.");

    bool TryStep(double limit)
    {
        step.Expand(unit, limit);
        double reach = ReachOfSeries(), ofMean = ReachOfMean(reach, double.MinNative(longest, limit - state.Now));
        double length = double.MinNative(longest, unit * ofMean), stringency = 1;
        if (ofMean > reach)
        {
            mean.Apply(ref step.Terms, step.Stride, state.Size, state.Layout.FluxesEnd);
            stringency = (double)rules.Degree / mean.Order;
        }

        double shortest = double.MaxNative(Shortest * (state.Now - state.Origin), state.Instant.NudgeAt(0) / Shortest);
        for (int cuts = 0; cuts <= MostCuts && length > shortest; cuts++, state.Counts.Rejections++)
        {
            bool isClipped = state.Now + length >= limit - shortest;
            step.EndAt(isClipped ? limit : state.Now + length);
            Pack error = ErrorAtEnd(out bool isCrawling, out bool hasTurned) * stringency;
            double growth = LessThanOrEqualAll(error, Pack.One) ? Sample(hasTurned) : rules.Cut(error).Smallest();
            if (growth >= 1)
            {
                crawling = isClipped ? crawling : isCrawling ? crawling + 1 : 0;
                (unit, longest) = (length, double.MaxNative(step.Frame.Length * growth, isClipped ? longest : 0));
                return true;
            }

            length = step.Frame.Length * double.MaxNative(growth, DeepestCut);
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Pack FloorOf(int first, Pack start) =>
        Floor(start, floors.OfSizes(first), Create(ErrorFloors.Newborn * floors.Seed));

    [MethodImpl(MethodImplOptions.NoInlining)]
    double ReachOfSeries()
    {
        Pack secondLast = default, last = default;
        nint stride = step.Stride, lastRow = rules.Degree * stride;
        for (int first = 0, size = state.Size; first < size; first += Pack.Count)
        {
            ref double terms = ref Unsafe.Add(ref step.Terms, first);
            Pack weight = Weight(ref terms, stride, FloorOf(first, terms.Pack(0)));
            Pack present = PackExtensions.First(size - first);
            weights[first].Pack(0) = weight & present;
            secondLast = Worse(secondLast, terms.Pack(lastRow - stride) * weight & present);
            last = Worse(last, terms.Pack(lastRow) * weight & present);
        }

        return rules.Reach(secondLast, last).Smallest();
    }

    /// <summary>Goes on from the plain series' τ, a rung at a time, for as long as Euler's mean holds.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    double ReachOfMean(double reach, double wanted)
    {
        Pack allowed = new(LastOfMean * state.Tolerance);
        for (int rung = 0; rung < Rungs && reach is > 0 and < MostGrowth && reach * unit < wanted; rung++)
        {
            for (int first = 0; first < state.Size; first += Pack.Count)
            {
                Pack last = mean.LastTerm(ref Unsafe.Add(ref step.Terms, first), step.Stride, reach * Rung);
                if (!LessThanOrEqualAll(Abs(last) * weights[first].Pack(0), allowed))
                {
                    return reach;
                }
            }

            reach *= Rung;
        }

        return reach;
    }

    /// <param name="isCrawling">Whether no size has changed much.</param>
    /// <param name="hasTurned">Whether one has turned from falling to rising.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Pack ErrorAtEnd(out bool isCrawling, out bool hasTurned)
    {
        ref double terms = ref step.Terms, ends = ref step.End;
        (int size, int stride, int fluxesEnd) = (state.Size, step.Stride, state.Layout.FluxesEnd);
        Pack ofSizes = default, ofFluxes = default, moved = default, turned = default;
        for (int first = 0; first < size; first += Pack.Count)
        {
            Pack start = terms.Pack(first), end = ends.Pack(first), rate = ends.Pack(size + first);
            Pack scale = Scale(start, end, FloorOf(first, start)), present = PackExtensions.First(size - first);
            ofSizes = Worse(ofSizes, (rate - step.Rates.Pack(first)) / scale & present);
            moved |= HasMoved(start, end, scale) & present;
            turned |= HasTurned(terms.Pack(stride + first), rate) & present;
        }

        Pack floor = Create(LeastMoved * floors.Seed / step.Frame.Length);
        for (int first = 2 * size; first < fluxesEnd; first += Pack.Count)
        {
            Pack series = Horner.At(ref Unsafe.Add(ref terms, first), stride, rules.Degree, step.Reach);
            Pack end = ends.Pack(first), scale = Scale(terms.Pack(first), end, floor);
            ofFluxes = Worse(ofFluxes, (end - series) / scale & PackExtensions.First(fluxesEnd - first));
        }

        (isCrawling, hasTurned) = (NoneWhereAllBitsSet(moved), AnyWhereAllBitsSet(turned));
        return rules.Error(ofSizes, ofFluxes, Create(step.Frame.Length));
    }

    /// <summary>Fills the samples that are read. Returns how much longer they would let the step be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double Sample(bool hasTurned)
    {
        bool mayDip = hasTurned || needsNodes || state.Layout.ForcingSlots.Count > 0;
        step.IsUneventful = !needsNodes && StaysInSight(mayDip);
        return step.IsUneventful ? double.PositiveInfinity : FillNodes(mayDip);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool StaysInSight(bool mayDip)
    {
        Pack isLow = default;
        for (int first = 0, size = state.Size; first < size; first += Pack.Count)
        {
            ref double terms = ref Unsafe.Add(ref step.Terms, first);
            Pack lowest = mayDip ? Horner.LowerBound(ref terms, step.Stride, rules.Degree, step.Reach)
                : MinNative(terms.Pack(0), step.End.Pack(first));
            isLow |= LessThan<double>(lowest, Create(InSight)) & PackExtensions.First(size - first);
        }

        return NoneWhereAllBitsSet(isLow);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    double FillNodes(bool mayDip)
    {
        Span<Lanes> nodes = step.Nodes;
        Lanes tau = Radau.Nodes * step.Reach;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            nodes[compartment] =
                mayDip ? step.At(compartment, tau) : Vector512.Create(Unsafe.Add(ref step.End, compartment));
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

    static bool IsNearZero(Lanes values, double margin)
    {
        Lanes sizes = Radau.Powers(values).Abs();
        return 2 * sizes[0] - Vector512.Sum(sizes) < margin;
    }
}
