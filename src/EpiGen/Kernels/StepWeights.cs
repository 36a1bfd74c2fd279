namespace EpiGen.Kernels;

/// <summary>
/// The current step's own part of a convolution: the matrix from the inflow at the nodes to
/// ∫ K(a) e^(−decay · a) inflow(t − a) da at each node, over the ages that lie within the step. It is exact however
/// much shorter than the step the kernel is.
/// </summary>
internal sealed unsafe class StepWeights(KernelTable table)
{
    // For each basis polynomial, its coefficients at θ = node − u by powers of u = age / step, with a node per lane.
    static readonly Aligned<Block> BasisByAge = new([.. Enumerable.Range(0, Block.Size).Select(basis =>
        Block.Of((node, power) => Radau.Expand(basis, -Radau.Nodes[node], -1)[power]))]);

    readonly KernelMoments moments = new(table);

    // The last of each kernel without a decay, and then the last with one.
    readonly Aligned<Block> matrices = new();
    (double Length, double Decay, double Start)[] keys = [];

    public void Reset()
    {
        Buffers.Cleared(ref keys, matrices.Resize(2 * table.Set.Count).Length);
        moments.Reset();
    }

    /// <summary>Those of the kernels from the first on. Without a decay, they stay in place for the step.</summary>
    public Span<Block> For(int first, in StepFrame step, double decay)
    {
        // Which side of a node an atom falls on depends on the time as well as on the length.
        double start = table.Set.Atoms is [{ Age: var age }, ..] && age < step.Length ? step.Start : 0;
        int count = table.Set.Count, offset = decay == 0 ? 0 : count;
        Span<Block> all = matrices.Span.Slice(offset, count);
        for (int kernel = first; kernel < count; kernel++)
        {
            if (keys[offset + kernel] != (step.Length, decay, start))
            {
                Compute(kernel, step, decay, ref all[kernel]);
                keys[offset + kernel] = (step.Length, decay, start);
            }
        }

        return all[first..];
    }

    void Compute(int kernel, in StepFrame step, double decay, ref Block matrix)
    {
        MatrixStore store = table.Matrices.Lasting;
        MatrixKey key = new(step.Length, step.Length, -step.Length, kernel);
        bool recurs = decay == 0 && Lattice.Holds(step.Length) && store.MostPages > 0;
        Lanes* kept = recurs ? store.PlaceOf(key).Vectors : null;
        if (kept is not null)
        {
            matrix = *(Block*)kept;
        }
        else
        {
            Span<Block> sums = table.Scratch.Resize(Block.Size);
            Combine(sums, moments.Compute(kernel, step.Length, decay, sums) / step.Length, ref matrix);
            if (recurs)
            {
                *(Block*)store.Add(key, Block.Size) = matrix;
            }
        }

        foreach (KernelAtom atom in table.Set.Atoms)
        {
            if (atom.Kernel != kernel)
            {
                continue;
            }

            Lanes sides = step.SidesOf(atom.Age);
            for (int node = Radau.Last; node >= 0 && sides[node] > atom.Age; node--)
            {
                double theta = (step.Offsets[node] - atom.Age) / step.Length;
                Lanes row = Radau.Basis(theta) * (atom.Mass * Math.Exp(-decay * atom.Age));
                for (int basis = 0; basis < Block.Size; basis++)
                {
                    matrix[basis].At(node) += row[basis];
                }
            }
        }
    }

    /// <summary>From moments whose unit of age is <paramref name="ratio"/> steps, to the matrix.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    static void Combine(Span<Block> moments, double ratio, ref Block matrix)
    {
        double scale = 1;
        foreach (ref Block moment in moments)
        {
            moment[0] = moment.ColumnSums() * scale;
            scale *= ratio;
        }

        Lanes m0 = moments[0][0], m1 = moments[1][0], m2 = moments[2][0], m3 = moments[3][0];
        Lanes m4 = moments[4][0], m5 = moments[5][0], m6 = moments[6][0], m7 = moments[7][0], missing = m0;
        ref Block unbalanced = ref moments[0];
        Span<Block> bases = BasisByAge.Span;
        for (int basis = 0; basis < Block.Size; basis++)
        {
            ref Block by = ref bases[basis];
            missing -= unbalanced[basis] =
                (by[0] * m0).AddProduct(m1, by[1]).AddProduct(m2, by[2]).AddProduct(m3, by[3])
                + (by[4] * m4).AddProduct(m5, by[5]).AddProduct(m6, by[6]).AddProduct(m7, by[7]);
        }

        // Making the row sums exact keeps the rounding of the moments in proportion to the inflow's variation.
        for (int basis = 0; basis < Block.Size; basis++)
        {
            matrix[basis] = unbalanced[basis].AddProduct(Block.Identity[basis], missing);
        }
    }
}
