using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiGen.Contract;
using EpiGen.Memory;
using EpiGen.Numerics;

namespace EpiGen.Solving;

/// <summary>
/// Solves the equations of one step, U = Φ(F(U)). U is the compartments and histories at the eight nodes, F the
/// right-hand side, and Φ integrates or convolves. Plain iteration is cheapest; Newton's method serves when it is stiff.
/// </summary>
internal sealed class Collocation(Workspace work, ErrorControl errors)
{
    const int MostSlideCorrections = 30;
    const int MostNewtonIterations = 20;
    const int MostFactorings = 4;

    readonly Aligned<Lanes> image = new();
    readonly Convergence convergence = new(work.Tolerance);
    readonly PlainIteration plain = new(work, errors, new(work.Tolerance));
    double[] forcings = [];

    public NewtonMatrix Newton => field ??= new(work, errors);

    public void Reset()
    {
        image.Reset(work.Layout.SlotCount);
        Buffers.Grow(ref forcings, work.Layout.SlotCount);
        plain.Reset();
    }

    /// <summary>Fills what is known beforehand of <see cref="Workspace.Step"/>.</summary>
    public void Prepare(bool isUnresolved)
    {
        ref readonly StepFrame step = ref work.Step;
        Span<Lanes> nodes = work.Nodes;
        ReadOnlySpan<double> point = work.Point;
        if (work.Layout.ForcingSlots.Count > 0)
        {
            Lanes times = step.SidesOf(step.Length).Plus(step.Start);
            for (int node = 0; node <= Radau.Last; node++)
            {
                work.Force(times[node], forcings);
                foreach (int slot in work.Layout.ForcingSlots)
                {
                    nodes[slot].At(node) = forcings[slot];
                }
            }
        }

        foreach (StateSwitch comparison in work.Layout.Switches)
        {
            nodes[comparison.Slot] = Vector512.Create(point[comparison.Slot]);
        }

        work.Sliding.Prepare(errors);
        foreach (Track track in work.Histories.Tracks)
        {
            track.Prepare(step, point, isUnresolved);
        }
    }

    /// <summary>Solves a step that has been prepared. False if the iteration does not converge.</summary>
    public bool Solve(bool isStiff)
    {
        Guess();
        if (!work.Sliding.IsActive)
        {
            return isStiff ? IterateStiff() : Iterate();
        }

        for (int iteration = 0; iteration < MostSlideCorrections && (isStiff ? IterateStiff() : Iterate()); iteration++)
        {
            work.Equations.Evaluate();
            if (work.Sliding.Correct())
            {
                // What an empty compartment feeds must be 0 too, and not the residue of the iteration.
                work.Sliding.Pin(errors);
                work.Equations.Evaluate();
                Convolve(work.Nodes, image.Span);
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
        Integrate(work.Nodes);
        if (work.Remembered.IsEmpty)
        {
            // Delays that only outputs read have not yet seen their signal.
            Convolve(work.Nodes, image.Span);
        }

        return true;
    }

    /// <summary>Newton's method, with a matrix that is renewed when convergence slows.</summary>
    bool IterateStiff()
    {
        Span<Lanes> nodes = work.Nodes, images = image.Span;
        double previous = double.PositiveInfinity, rate = 1;
        for (int iteration = 0, factorings = 0; iteration < MostNewtonIterations; iteration++)
        {
            // Fast flows leave rounding in the slow directions, so there is a level at which corrections stall.
            bool isSolved = previous <= convergence.Settled || (rate > 0.5 && previous <= work.Tolerance);
            bool isSlow = rate > 0.2;
            work.Equations.Evaluate(needsFluxes: isSolved || isSlow);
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
        Span<Lanes> nodes = work.Nodes, images = image.Span;
        ReadOnlySpan<double> point = work.Point;
        foreach (int slot in work.Integrated)
        {
            nodes[slot] = Grown(point[slot], point[work.Size + slot] / point[slot] * work.Step.Length);
        }

        foreach (Track track in work.Remembered.IsEmpty ? [] : work.Histories.Tracks)
        {
            nodes[track.FeedSlot] = Grown(point[track.FeedSlot], work.Step.Length * track.FeedGrowth);
            if (track.DiscountSlot >= 0)
            {
                nodes[track.DiscountSlot] = Vector512.Create(point[track.DiscountSlot]);
            }

            track.Update(work.Step.Length, nodes, images);
        }

        foreach (int slot in work.Remembered)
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
        Lanes factor = (Lanes.One + w).Plus(w * w, Vector512.Create(0.5).Plus(w, 1.0 / 6));
        factor *= factor;
        factor *= factor;
        return factor * factor * start;
    }

    void Integrate(Span<Lanes> sizes)
    {
        ReadOnlySpan<Lanes> changes = work.Nodes[work.Size..];
        ReadOnlySpan<double> point = work.Point;
        double length = work.Step.Length;
        foreach (int slot in work.Integrated)
        {
            sizes[slot] = Vector512.Create(point[slot]).Plus(Radau.Integral.Times(in changes[slot]), length);
        }
    }

    void Convolve(ReadOnlySpan<Lanes> nodes, Span<Lanes> images) => work.Histories.Update(work.Step.Length, nodes, images);

    /// <summary>Applies Newton's correction, and returns its largest relative size.</summary>
    double Correct(Span<Lanes> nodes, ReadOnlySpan<Lanes> images)
    {
        ReadOnlySpan<Lanes> corrections = Newton.Solve(images);
        Lanes largest = Lanes.Zero;
        for (int index = 0; index < corrections.Length; index++)
        {
            int slot = Newton.Unknowns[index];
            Lanes next = nodes[slot] += corrections[index];
            double floor = Convergence.FloorOf(work.Point[slot], errors.Floors[slot]);
            Lanes size = Convergence.SizeOf(next, next[Radau.Last], floor);
            largest = Vector512.Max(largest, corrections[index].Abs() / size);
        }

        return largest.IsFinite() ? largest.Largest() : double.NaN;
    }
}
