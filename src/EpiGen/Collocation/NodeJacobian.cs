namespace EpiGen.Collocation;

/// <summary>The model's partial derivatives at the nodes, from which it draws sparse rows of the Jacobian.</summary>
internal sealed class NodeJacobian(RunState state, CollocationStep step)
{
    readonly Partials partials = new();
    readonly IndexLists entriesOf = new();
    readonly PriorityQueue<int, int> pending = new();
    Lanes[] slopes = [], sums = [];
    bool[] isPending = [];
    double[] point = [], reaches = [];

    /// <summary>Differentiates at the nodes.</summary>
    /// <param name="sizes">The typical size of each unknown's slot, and 0 for every other slot.</param>
    public void Update(ReadOnlySpan<double> sizes)
    {
        int slots = state.Layout.SlotCount;
        Buffers.Grow(ref point, slots);
        Buffers.Grow(ref sums, slots);
        Buffers.Grow(ref isPending, slots);
        for (int node = 0; node <= Radau.Last; node++)
        {
            for (int slot = 0; slot < slots; slot++)
            {
                point[slot] = step.Nodes[slot].At(node);
            }

            state.Dynamics.Differentiate(point.AsSpan(0, slots), partials);
            ReadOnlySpan<Partial> recorded = partials.Entries;
            Buffers.Grow(ref slopes, recorded.Length);
            for (int entry = 0; entry < recorded.Length; entry++)
            {
                slopes[entry].At(node) = double.IsFinite(recorded[entry].Value) ? recorded[entry].Value : 0;
            }
        }

        // How far each slot can move when the unknowns move by their own size.
        ReadOnlySpan<Partial> entries = partials.Entries;
        sizes.CopyTo(Buffers.Cleared(ref reaches, slots));
        entriesOf.Reset(slots, entries.Length);
        for (int entry = 0; entry < entries.Length; entry++)
        {
            entriesOf.Prepend(entries[entry].Slot, entry);
            reaches[entries[entry].Slot] += slopes[entry].Abs().Largest() * reaches[entries[entry].By];
        }
    }

    /// <summary>
    /// Appends the derivatives of a slot by the unknowns, by the chain rule backward. It leaves out terms whose joint
    /// effect is within <paramref name="slack"/>, which keeps weak couplings between groups out of the matrix.
    /// </summary>
    public void AppendRow(int root, double slack, List<(int Slot, Lanes Slope)> row)
    {
        ReadOnlySpan<Partial> entries = partials.Entries;
        Add(root, Lanes.One);
        while (pending.TryDequeue(out int slot, out _))
        {
            isPending[slot] = false;
            Lanes slope = sums[slot];
            double effect = slope.Abs().Largest() * reaches[slot];
            if (reaches[slot] == 0 || effect < slack || Vector512.EqualsAll(slope, Lanes.Zero))
            {
                slack -= effect;
            }
            else if (entriesOf.First(slot) < 0)
            {
                row.Add((slot, slope));
            }
            else
            {
                for (int entry = entriesOf.First(slot); entry >= 0; entry = entriesOf.Next(entry))
                {
                    Add(entries[entry].By, slope * slopes[entry]);
                }
            }
        }
    }

    // A slot's last entry comes after those of all that it reads, so latest first visits each slot once.
    void Add(int slot, Lanes slope)
    {
        if (!isPending[slot])
        {
            (isPending[slot], sums[slot]) = (true, Lanes.Zero);
            pending.Enqueue(slot, -entriesOf.First(slot));
        }

        sums[slot] += slope;
    }
}
