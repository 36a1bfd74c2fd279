using EpiGen.Histories;
using EpiGen.Stepping;

namespace EpiGen.Collocation;

/// <summary>
/// Solves the equations of one step, U = Φ(F(U)). U is the compartments and histories at the eight nodes, F the
/// right-hand side, and Φ integrates or convolves. Plain iteration is cheapest; Newton's method serves when it is stiff.
/// </summary>
internal sealed class StepEquations(RunState state, ErrorControl errors)
{
    const int MostSlideCorrections = 30;
    const int MostNewtonIterations = 20;
    const int MostFactorings = 4;

    readonly Aligned<Lanes> image = new();
    readonly Convergence convergence = new(state.Tolerance);
    readonly PlainIteration plain = new(state, errors, new(state.Tolerance));
    double[] forcings = [];

    public NewtonMatrix Newton => field ??= new(state, errors);

    public void Reset()
    {
        image.Reset(state.Layout.SlotCount);
        Buffers.Grow(ref forcings, state.Layout.SlotCount);
        plain.Reset();
    }

    /// <summary>Fills what is known beforehand of <see cref="RunState.Step"/>.</summary>
    public void Prepare(bool isUnresolved)
    {
        ref readonly StepFrame step = ref state.Step;
        Span<Lanes> nodes = state.Nodes;
        ReadOnlySpan<double> point = state.Point;
        if (state.Layout.ForcingSlots.Count > 0)
        {
            Lanes times = step.SidesOf(step.Length) + step.Start;
            for (int node = 0; node <= Radau.Last; node++)
            {
                state.Force(times[node], forcings);
                foreach (int slot in state.Layout.ForcingSlots)
                {
                    nodes[slot].At(node) = forcings[slot];
                }
            }
        }

        foreach (StateSwitch comparison in state.Layout.Switches)
        {
            nodes[comparison.Slot] = Vector512.Create(point[comparison.Slot]);
        }

        state.Sliding.Prepare(errors);
        foreach (Track track in state.Histories.Tracks)
        {
            track.Prepare(step, point, isUnresolved);
        }
    }

    /// <summary>Solves a step that has been prepared. False if the iteration does not converge.</summary>
    public bool Solve(bool isStiff)
    {
        Guess();
        if (!state.Sliding.IsActive)
        {
            return isStiff ? IterateStiff() : Iterate();
        }

        for (int iteration = 0; iteration < MostSlideCorrections && (isStiff ? IterateStiff() : Iterate()); iteration++)
        {
            state.Equations.Evaluate();
            if (state.Sliding.Correct())
            {
                // What an empty compartment feeds must be 0 too, and not the residue of the iteration.
                state.Sliding.Pin(errors);
                state.Equations.Evaluate();
                Convolve(state.Nodes, image.Span);
                return true;
            }
        }

        return false;
    }

    bool Iterate()
    {
        if (!plain.Solve(image.Span))
        {
            return false;
        }

        // Ending on the plain integral of the flows conserves individuals exactly.
        Integrate(state.Nodes);
        if (state.Remembered.IsEmpty)
        {
            // Delays that only outputs read have not yet seen their signal.
            Convolve(state.Nodes, image.Span);
        }

        return true;
    }

    /// <summary>Newton's method, with a matrix that is renewed when convergence slows.</summary>
    bool IterateStiff()
    {
        Span<Lanes> nodes = state.Nodes, images = image.Span;
        double previous = double.PositiveInfinity, rate = 1;
        for (int iteration = 0, factorings = 0; iteration < MostNewtonIterations; iteration++)
        {
            // Fast flows leave rounding in the slow directions, so there is a level at which corrections stall.
            bool isSolved = previous <= convergence.Settled || (rate > 0.5 && previous <= state.Tolerance);
            bool isSlow = rate > 0.2;
            state.Equations.Evaluate(needsFluxes: isSolved || isSlow);
            Convolve(nodes, images);
            if (isSolved)
            {
                return true;
            }

            Integrate(images);
            if (isSlow && factorings++ < MostFactorings && !Newton.Factor())
            {
                return false;
            }

            double change = Correct(nodes, images);
            (rate, previous) = (change / previous, change);
            if (double.IsNaN(change))
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>Starts from steady exponential growth or decay, of the compartments and the histories' feeds.</summary>
    void Guess()
    {
        Span<Lanes> nodes = state.Nodes, images = image.Span;
        ReadOnlySpan<double> point = state.Point;
        foreach (int slot in state.Integrated)
        {
            nodes[slot] = Grown(point[slot], point[state.Size + slot] / point[slot] * state.Step.Length);
        }

        foreach (Track track in state.Remembered.IsEmpty ? [] : state.Histories.Tracks)
        {
            nodes[track.FeedSlot] = Grown(point[track.FeedSlot], state.Step.Length * track.FeedGrowth);
            if (track.DiscountSlot >= 0)
            {
                nodes[track.DiscountSlot] = Vector512.Create(point[track.DiscountSlot]);
            }

            track.Update(state.Step.Length, nodes, images);
        }

        foreach (int slot in state.Remembered)
        {
            nodes[slot] = images[slot];
        }
    }

    /// <summary>start · e^(growth · θ) at the nodes, or the start itself where that is steep.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Grown(double start, double growth)
    {
        // (1 + w + w²/2 + w³/6)⁸ is close enough to e^(8w), and stays positive.
        Lanes w = Radau.Nodes * (Math.Abs(growth) < 4 ? growth / 8 : 0);
        Lanes factor = (Lanes.One + w).AddProduct(w * w, Vector512.Create(0.5).AddProduct(w, 1.0 / 6));
        factor *= factor;
        factor *= factor;
        return factor * factor * start;
    }

    void Integrate(Span<Lanes> sizes)
    {
        ReadOnlySpan<Lanes> changes = state.Nodes[state.Size..];
        ReadOnlySpan<double> point = state.Point;
        double length = state.Step.Length;
        foreach (int slot in state.Integrated)
        {
            sizes[slot] = Vector512.Create(point[slot]).AddProduct(Radau.Integral.Times(in changes[slot]), length);
        }
    }

    void Convolve(ReadOnlySpan<Lanes> nodes, Span<Lanes> images) => state.Histories.Update(state.Step.Length, nodes, images);

    /// <summary>Applies Newton's correction, and returns its largest relative size.</summary>
    double Correct(Span<Lanes> nodes, ReadOnlySpan<Lanes> images)
    {
        ReadOnlySpan<Lanes> corrections = Newton.Solve(images);
        Lanes largest = Lanes.Zero;
        for (int index = 0; index < corrections.Length; index++)
        {
            int slot = Newton.Unknowns[index];
            Lanes next = nodes[slot] += corrections[index];
            double floor = Convergence.FloorOf(state.Point[slot], errors.Floors[slot]);
            Lanes size = Convergence.SizeOf(next, next[Radau.Last], floor);
            largest = Vector512.Max(largest, corrections[index].Abs() / size);
        }

        return largest.IsFinite() ? largest.Largest() : double.NaN;
    }
}
