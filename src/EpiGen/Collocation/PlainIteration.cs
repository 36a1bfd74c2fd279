using EpiGen.Stepping;

namespace EpiGen.Collocation;

/// <summary>
/// Fixed-point iteration on a step's equations. It gains an order of the step with each pass, unless the step is stiff.
/// </summary>
internal sealed class PlainIteration(RunState state, ErrorControl errors, Convergence convergence)
{
    public const int MostPasses = 30;

    readonly FlatPasses.Choice choice = new();
    FlatPasses? flat;
    ShiftedIntegral[] integrals = [];
    int passesAhead;

    public void Reset()
    {
        passesAhead = 0;
        flat = state.Remembered.IsEmpty ? choice.For(state.Dynamics.Model.System) : null;
    }

    /// <summary>Iterates from the nodes as they stand. False if they do not settle.</summary>
    /// <param name="images">Room for a vector for each slot.</param>
    public bool Solve(Span<Lanes> images) =>
        flat is null || state.Sliding.IsActive ? SolveInSlots(ChooseShifts(), images) : SolveFlat(flat, ChooseShifts());

    bool SolveFlat(FlatPasses passes, ReadOnlySpan<ShiftedIntegral> integrated)
    {
        Span<Lanes> nodes = state.Nodes;
        state.LaneModel.FillRatesPerHead(nodes);
        int pass = passes.Run(integrated, state.LaneModel.Constants, nodes, state.Step.Length, convergence.Settled, passesAhead);
        state.Counts.RightHandSides += pass;
        state.Equations.Evaluate();
        passesAhead = pass < MostPasses ? pass - 2 : passesAhead;
        return pass < MostPasses;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    bool SolveInSlots(ReadOnlySpan<ShiftedIntegral> integrated, Span<Lanes> images)
    {
        Span<Lanes> nodes = state.Nodes;
        NodeEquations equations = state.Equations;
        bool hasMemory = !state.Remembered.IsEmpty, hasAgreed = false;

        // A step needs about as many passes as the last did, and unchecked ones are quicker.
        int pass = state.Sliding.IsActive ? 0 : Math.Max(passesAhead, 0);
        RunAhead(pass, integrated, equations, ref nodes[0], ref images[0]);
        for (; pass < MostPasses; pass++)
        {
            // The last pass has to be a full one, so that the fluxes are those that moved the compartments.
            bool hasFluxes = equations.Evaluate(needsFluxes: hasAgreed);
            hasAgreed = (!hasMemory || Convolve(nodes, images)) & Integrate(integrated, ref nodes[0], ref images[0]);
            if (hasAgreed && hasFluxes)
            {
                passesAhead = pass - 2;
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void RunAhead(int passes, ReadOnlySpan<ShiftedIntegral> integrated, in NodeEquations equations,
        ref Lanes nodes, ref Lanes scratch)
    {
        ref Lanes changes = ref Unsafe.Add(ref nodes, state.Size);
        bool hasMemory = !state.Remembered.IsEmpty;
        for (; passes > 0; passes--)
        {
            equations.Evaluate(needsFluxes: false);
            if (hasMemory)
            {
                ConvolveInPlace();
            }

            Lanes length = Vector512.Create(state.Step.Length);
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
        Lanes length = Vector512.Create(state.Step.Length), settled = Vector512.Create(convergence.Settled);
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
        state.Histories.Update(state.Step.Length, nodes, images);
        ReadOnlySpan<double> point = state.Point, floors = errors.Floors;
        Lanes settled = Vector512.Create(convergence.Settled), excess = Lanes.Zero;
        foreach (int slot in state.Remembered)
        {
            double floor = Convergence.FloorOf(point[slot], floors[slot]);
            excess |= Convergence.Replace(ref nodes[slot], images[slot], floor, settled);
        }

        return excess.ExtractMostSignificantBits() == 0;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void ConvolveInPlace() => state.Histories.Update(state.Step.Length, state.Nodes, state.Nodes);

    ReadOnlySpan<ShiftedIntegral> ChooseShifts()
    {
        ReadOnlySpan<double> point = state.Point, floors = errors.Floors;
        ReadOnlySpan<int> slots = state.Integrated;
        ReadOnlySpan<double> losses = state.Outflows(point);
        Buffers.Grow(ref integrals, slots.Length);
        for (int index = 0; index < slots.Length; index++)
        {
            int slot = slots[index];
            double start = point[slot], loss = start > 0 ? losses[slot] / start * state.Step.Length : 0;
            integrals[index] = new(slot, start, loss, Convergence.FloorOf(start, floors[slot]));
        }

        return integrals.AsSpan(0, slots.Length);
    }
}
