namespace EpiGen.Histories;

/// <summary>
/// ∫ K(t − s) past(s) ds at each node t of a step, for a table's last kernels.
/// At an instant, only the first lane is meant.
/// </summary>
internal unsafe ref struct Convolution
{
    readonly Span<Lanes> values;
    readonly KernelTable table;
    readonly ref readonly StepFrame step;
    readonly Significance significance;

    // The survival at a newer piece, which bounds that at the next; and the share of the allowance that is left.
    double survival = 1, spare = 1;

    // The kernels' piece that has been reached, and for each kernel the partial sums of the rules, once there are any.
    int nearest;
    Span<Block> sums;

    Convolution(KernelTable table, in StepFrame step, Significance significance, Span<Lanes> values)
    {
        this.step = ref step;
        this.values = values;
        (this.table, this.significance) = (table, significance);
    }

    readonly int First => table.Set.Count - values.Length;

    /// <summary>Adds it to a value for each kernel. All that is left out is within one allowance.</summary>
    public static void Add(
        Span<PastPiece> past, KernelTable table, in StepFrame step, Significance significance, Span<Lanes> values)
    {
        Convolution sum = new(table, step, significance, values);
        for (int left = past.Length; left > 0 && sum.survival > 0; left--)
        {
            bool mayBeKept = Lattice.Holds(step.Length, past[left - 1].Length, step.Start - past[left - 1].End);
            if (mayBeKept && (left = sum.AddKept(past[..left])) == 0)
            {
                break;
            }

            sum.AddAnew(ref past[left - 1]);
        }

        for (int kernel = 0; kernel < sum.sums.Length; kernel++)
        {
            values[kernel] += sum.sums[kernel].ColumnSums();
        }
    }

    /// <summary>The same at one time, with nothing left out.</summary>
    public static void Add(Span<PastPiece> past, KernelTable table, double time, Span<Lanes> values) =>
        Add(past, table, new(time, time, 0), Significance.Exact, values);

    /// <summary>Goes back through the pieces until one has no matrix, and returns the number that is left.</summary>
    /// <remarks>It calls nothing, so that all it needs stays in registers.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    int AddKept(Span<PastPiece> past)
    {
        MatrixStore store = table.Matrices.Lasting;
        (double start, double length, double bound, double room) = (step.Start, step.Length, survival, spare);
        (int left, int first, Significance counted) = (past.Length, First, significance);
        for (; left > 0; left--)
        {
            ref PastPiece entries = ref past[left - 1];
            double effect = counted.Of(entries.Largest, entries.Length);
            if (!(effect * bound < room))
            {
                ref KeptMatrix kept = ref store.PlaceOf(new(length, entries.Length, start - entries.End, first));
                if (kept.Vectors is null || entries.Decay != 0)
                {
                    break;
                }

                if (!(effect * (bound = kept.Survival) < room))
                {
                    AddProducts(kept.Vectors, in entries, length, values);
                    continue;
                }
            }

            room -= effect * bound;
        }

        (survival, spare) = (bound, room);
        return left;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddAnew(ref PastPiece entries)
    {
        MatrixKey key = new(step.Length, entries.Length, step.Start - entries.End, First);
        double effect = significance.Of(entries.Largest, entries.Length);
        survival = effect * survival < spare ? survival : table.SurvivalAt(key.Youngest, ref nearest);
        if (survival == 0 || effect * survival < spare)
        {
            spare -= effect * survival;
        }
        else if (entries.Decay == 0 && table.Matrices.Make(key, step, survival) is var matrix && matrix is not null)
        {
            AddProducts(matrix, in entries, key.Length, values);
        }
        else
        {
            AddByRules(ref entries, key, 1 / effect);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void AddProducts(Lanes* matrix, in PastPiece entries, double length, Span<Lanes> values)
    {
        if (length == 0)
        {
            foreach (ref Lanes value in values)
            {
                value += (*matrix++).Dot(entries.Powers) * entries.Weight;
            }

            return;
        }

        Block* block = (Block*)matrix;
        foreach (ref Lanes value in values)
        {
            value = value.AddProduct(block++->Times(in entries.Powers), entries.Weight);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddByRules(ref PastPiece entries, in MatrixKey key, double leastSurvival)
    {
        if (sums.IsEmpty)
        {
            foreach (ref Block sum in sums = table.Scratch.Resize(Overlap.Blocks + values.Length)[Overlap.Blocks..])
            {
                sum.Clear();
            }
        }

        ref Overlap overlap = ref *(Overlap*)table.Scratch.First;
        overlap.Powers = entries.Powers * entries.Weight;
        uint wanted = key.Length > 0 ? byte.MaxValue : 1u;
        double counted = double.MinNative(key.Span, Decay.Reach(entries.Decay));
        for (int index = nearest; table.Reaches(index, leastSurvival); index++)
        {
            ref readonly KernelPiece piece = ref table.Pieces[index];
            Span<ChebyshevVector> kernels = table.Coefficients(index, key.Kernel, values.Length);
            uint nodes = overlap.Set(key.Span, counted, piece, step.Offsets + key.Lag) & wanted;
            table.Counts.Overlaps += uint.PopCount(nodes);
            overlap.Add(nodes, entries.Decay, kernels, ref sums[0]);
            if (piece.End - (key.Lag + key.Length) >= counted)
            {
                break;
            }
        }
    }
}
