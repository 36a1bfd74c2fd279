namespace EpiGen.Histories;

/// <summary>The convolutions that need no quadrature: a cohort with a kernel, and the past with an atom.</summary>
internal static class PointConvolution
{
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
