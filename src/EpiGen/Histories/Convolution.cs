namespace EpiGen.Histories;

/// <summary>Integrals of a piecewise-polynomial past against a table's kernels.</summary>
internal static class Convolution
{
    /// <summary>Adds ∫ K(t − s) past(s) ds at each node t, for the kernels from <paramref name="first"/> on.</summary>
    /// <remarks>At an instant only the first lane is filled.</remarks>
    public static void AddSmooth(
        Span<PastPiece> past, KernelTable table, in StepFrame step, Significance significance,
        int first, Span<Lanes> values)
    {
        if (past.IsEmpty || values.IsEmpty)
        {
            return;
        }

        Span<Block> scratch = table.Scratch.Resize(values.Length + 1), sums = scratch[1..];
        ref Overlap overlap = ref Unsafe.As<Block, Overlap>(ref scratch[0]);
        foreach (ref Block sum in sums)
        {
            sum.Clear();
        }

        uint wanted = step.Length > 0 ? byte.MaxValue : 1u, overlaps = 0;
        double soonest = Radau.Nodes[0] * step.Length;
        int nearest = table.Find(step.Start - past[^1].End + soonest);
        for (int older = past.Length - 1; older >= 0; older--)
        {
            ref PastPiece entries = ref past[older];
            double age = step.Start - entries.End;
            double length = double.MinNative(entries.Length, Decay.Reach(entries.Decay));
            double least = significance.LeastSurvival(entries.Peak * Math.Abs(entries.Weight), entries.Length);
            for (int index = nearest; table.Reaches(index, least); index++)
            {
                ref readonly KernelPiece piece = ref table.Pieces[index];
                if (piece.End <= age + soonest)
                {
                    nearest = index + 1;
                    continue;
                }

                uint nodes = overlap.Set(entries, length, piece, step.Offsets + age) & wanted;
                overlaps += uint.PopCount(nodes);
                overlap.Add(nodes, ref entries, table.Coefficients(index, first, values.Length), ref sums[0]);
                if (piece.End - (age + step.Length) >= length)
                {
                    break;
                }
            }
        }

        table.Counts.Overlaps += overlaps;
        for (int kernel = 0; kernel < values.Length; kernel++)
        {
            values[kernel] += sums[kernel].ColumnSums();
        }
    }

    /// <summary>The same at one time, with nothing left out.</summary>
    public static void AddSmooth(Span<PastPiece> past, KernelTable table, double time, int first, Span<Lanes> values) =>
        AddSmooth(past, table, new(time, time, 0), Significance.Exact, first, values);

    /// <summary>Adds the kernels from <paramref name="first"/> on at the nodes of a step, for a cohort.</summary>
    public static void AddCohort(
        in Cohort cohort, KernelTable table, in StepFrame step, double leastSurvival, int first, Span<Lanes> sums)
    {
        // A jump on an end of the step is seen from within it. All else is read at the very age, since many may leave
        // a short wait within the clock's rounding. The survival jumps only at atoms.
        double age = step.Start - cohort.Birth, margin = 2 * step.NudgeAt(age);
        (double low, double high) = (age - margin, age + step.Length + margin);
        Lanes exact = step.Offsets + age, sides = table.HasBound(low, high) ? step.SidesOf(age) + age : exact;
        Lanes firstSides = first == 0 && !table.HasAtom(low, high) ? exact : sides;
        double oldest = double.MaxNative(sides[Radau.Last], firstSides[Radau.Last]), covered = 0;
        int index = table.Find(double.MinNative(sides[0], firstSides[0]));
        for (; covered <= oldest && table.Reaches(index, leastSurvival); index++)
        {
            ref readonly KernelPiece piece = ref table.Pieces[index];
            covered = piece.End;
            Lanes z = Vector512.ClampNative(
                (step.Offsets + (age - piece.Start)) * piece.ToZ - 1, -Lanes.One, Lanes.One);
            for (int kernel = 0; kernel < sums.Length; kernel++)
            {
                Lanes ages = kernel == 0 ? firstSides : sides;
                Lanes inside = Vector512.GreaterThanOrEqual(ages, Vector512.Create(piece.Start))
                    & Vector512.LessThan(ages, Vector512.Create(piece.End));
                Lanes values = table.Coefficients(index, first + kernel).Polynomial(z);
                sums[kernel] = sums[kernel].AddProduct(values & inside, cohort.Mass);
            }
        }
    }

    /// <summary>The past at a fixed lag behind each node; 0 where that is within the step or before all.</summary>
    public static Lanes Lagged(Span<PastPiece> past, in StepFrame step, double lag)
    {
        Lanes sides = step.SidesOf(lag), result = Lanes.Zero;
        int low = 0, high = past.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = lag - (step.Start - past[middle].End) < sides[0] ? (middle + 1, high) : (low, middle);
        }

        // Offsets at which the lag meets the ends of a piece. Each starts where the last ended, so no node is missed.
        double from = low < past.Length ? lag - (step.Start - past[low].End) - past[low].Length : 0;
        for (from = low > 0 ? double.NegativeInfinity : from; low < past.Length && from < sides[Radau.Last]; low++)
        {
            double to = lag - (step.Start - past[low].End);
            Lanes inside = Vector512.GreaterThan(sides, Vector512.Create(from))
                & Vector512.LessThanOrEqual(sides, Vector512.Create(to));
            Lanes back = Vector512.ClampNative(-step.Offsets + to, Lanes.Zero, Vector512.Create(past[low].Length));
            result = result.AddProduct(past[low].At(back) & inside, past[low].Weight);
            from = to;
        }

        return result;
    }
}
