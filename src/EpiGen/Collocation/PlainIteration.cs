using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>
/// Fixed-point iteration on a step's equations. It gains an order of the step with each pass, unless the step is stiff.
/// </summary>
internal sealed class PlainIteration(RunState state, ErrorFloors floors, CollocationStep step, NodeEquations equations)
{
    readonly double settledAt = Convergence.SettledAt(state.Tolerance);
    ShiftedIntegral[] integrals = [];
    double lastLength;
    int passesAhead;

    public void Reset()
    {
        passesAhead = 0;
        Buffers.Grow(ref integrals, state.Integrated.Length);
    }

    /// <summary>Iterates from the nodes as they stand. False if they do not settle.</summary>
    /// <param name="images">Room for a vector for each slot.</param>
    public bool Solve(Span<Lanes> images)
    {
        // A shorter step needs fewer.
        passesAhead = step.Length < lastLength ? (int)(passesAhead * step.Length / lastLength) : passesAhead;
        lastLength = step.Length;
        int passes = Run(ChooseShifts(), images);
        if (passes == Iteration.MostPasses)
        {
            return false;
        }

        // Ending on the plain integral of the flows conserves individuals exactly.
        equations.Integrate(step.Nodes);
        passesAhead = passes - Iteration.CheckedPasses;
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    int Run(ReadOnlySpan<ShiftedIntegral> integrated, Span<Lanes> images)
    {
        Span<Lanes> nodes = step.Nodes;
        RightHandSide rates = equations.Rates;
        bool hasMemory = !state.Remembered.IsEmpty, hasAgreed = false;
        int pass = state.Held.Count > 0 ? 0 : Math.Max(passesAhead, 0);
        RunAhead(pass, integrated, rates, ref nodes[0], ref images[0]);
        for (; pass < Iteration.MostPasses; pass++)
        {
            // The last pass has to be a full one, so that the fluxes are those that moved the compartments.
            bool hasFluxes = rates.Evaluate(needsFluxes: hasAgreed);
            hasAgreed = (!hasMemory || Convolve(nodes, images)) & Integrate(integrated, ref nodes[0], ref images[0]);
            if (hasAgreed && hasFluxes)
            {
                break;
            }
        }

        return pass;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void RunAhead(
        int passes, ReadOnlySpan<ShiftedIntegral> integrated, in RightHandSide rates,
        ref Lanes nodes, ref Lanes scratch)
    {
        ref Lanes changes = ref Unsafe.Add(ref nodes, state.Size);
        bool hasMemory = !state.Remembered.IsEmpty;
        for (; passes > 0; passes--)
        {
            rates.Evaluate(needsFluxes: false);
            if (hasMemory)
            {
                Span<Lanes> images = MemoryMarshal.CreateSpan(ref scratch, step.Nodes.Length);
                equations.ConvolveInTurn(images);
                foreach (int slot in state.Remembered)
                {
                    Unsafe.Add(ref nodes, slot) = Unsafe.Add(ref scratch, slot);
                }
            }

            Lanes length = Vector512.Create(step.Length);
            foreach (ref readonly ShiftedIntegral integral in integrated)
            {
                ref Lanes sizes = ref Unsafe.Add(ref nodes, integral.Slot);
                sizes = integral.Next(
                    sizes, Unsafe.Add(ref changes, integral.Slot), length, ref Unsafe.Add(ref scratch, integral.Slot));
            }
        }
    }

    /// <summary>Replaces each compartment that has no history. True if all agree with what they were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool Integrate(ReadOnlySpan<ShiftedIntegral> integrated, ref Lanes nodes, ref Lanes scratch)
    {
        Lanes length = Vector512.Create(step.Length), settled = Vector512.Create(settledAt);
        Lanes excess = Lanes.Zero;
        ref Lanes changes = ref Unsafe.Add(ref nodes, state.Size);
        foreach (ref readonly ShiftedIntegral integral in integrated)
        {
            ref Lanes sizes = ref Unsafe.Add(ref nodes, integral.Slot);
            Lanes next = integral.Next(
                sizes, Unsafe.Add(ref changes, integral.Slot), length, ref Unsafe.Add(ref scratch, integral.Slot));
            excess |= Convergence.Replace(ref sizes, next, integral.Floor, settled);
        }

        return excess.ExtractMostSignificantBits() == 0;
    }

    /// <summary>The same for the values of the histories.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    bool Convolve(Span<Lanes> nodes, Span<Lanes> images)
    {
        equations.ConvolveInTurn(images);
        ReadOnlySpan<double> point = state.Point;
        Lanes settled = Vector512.Create(settledAt), excess = Lanes.Zero;
        foreach (int slot in state.Remembered)
        {
            double floor = Convergence.FloorOf(point[slot], floors[slot]);
            excess |= Convergence.Replace(ref nodes[slot], images[slot], floor, settled);
        }

        return excess.ExtractMostSignificantBits() == 0;
    }

    ReadOnlySpan<ShiftedIntegral> ChooseShifts()
    {
        ReadOnlySpan<double> point = state.Point;
        ReadOnlySpan<int> slots = state.Integrated;
        ReadOnlySpan<double> losses = state.Outflows(point);
        double length = step.Length;
        for (int index = 0; index < slots.Length; index++)
        {
            int slot = slots[index];
            double start = point[slot], loss = start > 0 ? losses[slot] / start * length : 0;
            integrals[index] = new(slot, start, loss, Convergence.FloorOf(start, floors[slot]));
        }

        return integrals.AsSpan(0, slots.Length);
    }
}
