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
    const int MostIterations = 30;
    const int MostNewtonIterations = 20;
    const int MostFactorings = 4;

    readonly Aligned<Lanes> image = new();
    readonly double settled = Math.Max(0.03 * work.Tolerance, 2e-15);
    double[] forcings = [], outflows = [];
    int[] shifts = [];
    int passesAhead;

    public NewtonMatrix Newton => field ??= new(work, errors);

    public void Reset()
    {
        image.Reset(work.Layout.SlotCount);
        Buffers.Grow(ref forcings, work.Layout.SlotCount);
        Buffers.Grow(ref shifts, work.Size);
        passesAhead = 0;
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
                work.Dynamics.Force(times[node], forcings);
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

        for (int iteration = 0; iteration < MostIterations && (isStiff ? IterateStiff() : Iterate()); iteration++)
        {
            work.Evaluate();
            if (work.Sliding.Correct())
            {
                // What an empty compartment feeds must be 0 too, and not the residue of the iteration.
                work.Sliding.Pin(errors);
                work.Evaluate();
                Convolve(work.Nodes, image.Span);
                return true;
            }
        }

        return false;
    }

    /// <summary>Fixed-point iteration. It gains an order of the step with each pass, unless the step is stiff.</summary>
    bool Iterate()
    {
        ChooseShifts();
        Span<Lanes> nodes = work.Nodes, images = image.Span;
        ReadOnlySpan<double> point = work.Point, floors = errors.Floors;
        ReadOnlySpan<int> integrated = work.Integrated, remembered = work.Remembered;
        double length = work.Step.Length;
        int size = work.Size;
        bool hasAgreed = false;
        int done = remembered.IsEmpty && !work.Sliding.IsActive ? RunAhead(passesAhead) : 0;
        for (int iteration = done + 1; iteration <= MostIterations; iteration++)
        {
            // The last pass has to be a full one, so that the fluxes are those that moved the compartments.
            bool hasFluxes = work.Evaluate(needsFluxes: hasAgreed);
            Lanes agree = Lanes.AllBitsSet;
            if (!remembered.IsEmpty)
            {
                Convolve(nodes, images);
                foreach (int slot in remembered)
                {
                    agree &= Replace(ref nodes[slot], images[slot], point[slot], floors[slot]);
                }
            }

            foreach (int slot in integrated)
            {
                Lanes next = ShiftedIntegral.Next(shifts[slot], point[slot], nodes[slot], nodes[size + slot], length, out images[slot]);
                agree &= Replace(ref nodes[slot], next, point[slot], floors[slot]);
            }

            hasAgreed = Vector512.AllWhereAllBitsSet(agree);
            if (hasAgreed && hasFluxes)
            {
                passesAhead = iteration - 3;

                // Ending on the plain integral of the flows conserves individuals exactly.
                Integrate(nodes);
                if (remembered.IsEmpty)
                {
                    // Delays that only outputs read have not yet seen their signal.
                    Convolve(nodes, images);
                }

                return true;
            }
        }

        return false;
    }

    /// <summary>The same passes for a model without memory, but unchecked: a step needs about as many as the last did.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    int RunAhead(int passes)
    {
        Span<Lanes> sizes = work.Nodes[..work.Size], changes = work.Nodes.Slice(work.Size, sizes.Length);
        ReadOnlySpan<double> starts = work.Point[..sizes.Length];
        ReadOnlySpan<int> chosen = shifts.AsSpan(0, sizes.Length);
        double length = work.Step.Length;
        for (int pass = 0; pass < passes; pass++)
        {
            work.Evaluate(needsFluxes: false);
            for (int slot = 0; slot < sizes.Length; slot++)
            {
                sizes[slot] = ShiftedIntegral.Next(chosen[slot], starts[slot], sizes[slot], changes[slot], length, out changes[slot]);
            }
        }

        return Math.Max(passes, 0);
    }

    /// <summary>Newton's method, with a matrix that is renewed when convergence slows.</summary>
    bool IterateStiff()
    {
        Span<Lanes> nodes = work.Nodes, images = image.Span;
        double previous = double.PositiveInfinity, rate = 1;
        for (int iteration = 0, factorings = 0; iteration < MostNewtonIterations; iteration++)
        {
            // Fast flows leave rounding in the slow directions, so there is a level at which corrections stall.
            bool isSolved = previous <= settled || (rate > 0.5 && previous <= work.Tolerance), isSlow = rate > 0.2;
            work.Evaluate(needsFluxes: isSolved || isSlow);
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

    /// <summary>
    /// Starts from steady exponential growth or decay, with the histories that a constant inflow would give.
    /// </summary>
    void Guess()
    {
        Span<Lanes> nodes = work.Nodes, images = image.Span;
        ReadOnlySpan<double> point = work.Point;
        foreach (int slot in work.Integrated)
        {
            // (1 + w + w²/2)⁸ is close enough to e^(8w), and stays positive.
            double growth = work.Step.Length * point[work.Size + slot] / point[slot];
            Lanes w = Radau.Nodes * (Math.Abs(growth) < 4 ? growth / 8 : 0);
            Lanes factor = Lanes.One.Plus(w, Lanes.One.Plus(w, 0.5));
            factor *= factor;
            factor *= factor;
            nodes[slot] = factor * factor * point[slot];
        }

        foreach (Track track in work.Histories.Tracks)
        {
            nodes[track.FeedSlot] = Vector512.Create(point[track.FeedSlot]);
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

    void Integrate(Span<Lanes> sizes)
    {
        ReadOnlySpan<Lanes> changes = work.Nodes[work.Size..];
        foreach (int slot in work.Integrated)
        {
            sizes[slot] = Vector512.Create(work.Point[slot]).Plus(Radau.Integral.Times(in changes[slot]), work.Step.Length);
        }
    }

    void ChooseShifts()
    {
        ReadOnlySpan<double> point = work.Point;
        Span<double> losses = Buffers.Cleared(ref outflows, work.Size);
        foreach (ref readonly Channel channel in work.Layout.Channels.Span())
        {
            if (channel.From >= 0)
            {
                losses[channel.From] += point[channel.Slot];
            }
        }

        foreach (int slot in work.Integrated)
        {
            shifts[slot] = point[slot] > 0 ? ShiftedIntegral.Nearest(work.Step.Length * losses[slot] / point[slot]) : 0;
        }
    }

    void Convolve(ReadOnlySpan<Lanes> nodes, Span<Lanes> images)
    {
        foreach (Track track in work.Histories.Tracks)
        {
            track.Update(work.Step.Length, nodes, images);
        }
    }

    /// <summary>Applies Newton's correction, and returns its largest relative size.</summary>
    double Correct(Span<Lanes> nodes, ReadOnlySpan<Lanes> images)
    {
        ReadOnlySpan<Lanes> corrections = Newton.Solve(images);
        Lanes largest = Lanes.Zero;
        for (int index = 0; index < corrections.Length; index++)
        {
            int slot = Newton.Unknowns[index];
            Lanes next = nodes[slot] += corrections[index];
            largest = Vector512.Max(
                largest, corrections[index].Abs() / SizeOf(next, next[Radau.Last], work.Point[slot], errors.Floors[slot]));
        }

        return largest.IsFinite() ? largest.Largest() : double.NaN;
    }

    /// <summary>Stores the next iterate, and marks the nodes at which it agrees with the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Lanes Replace(ref Lanes current, Lanes next, double start, double floor)
    {
        Lanes agree =
            Vector512.LessThanOrEqual((next - current).Abs(), SizeOf(next, current.At(Radau.Last), start, floor) * settled);
        current = next;
        return agree;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes SizeOf(Lanes values, double last, double start, double floor) =>
        values.Abs().Plus(0.02 * (Math.Abs(last) + Math.Abs(start)) + floor);
}
