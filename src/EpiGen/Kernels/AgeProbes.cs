namespace EpiGen.Kernels;

/// <summary>
/// The ages at which a polynomial is held against a model's function of age. A narrow bump leaves no trace at the
/// nodes; but one that ends a piece shows at that end, and any other at ages this close.
/// </summary>
internal struct AgeProbes(double start, double end, double scale)
{
    /// <summary>The gap between probes, as a share of their age.</summary>
    public const double Spacing = 0.01;

    /// <summary>Ages over this many typical waits, or under that share of one, are probed more sparsely.</summary>
    const double Range = 100;

    const double SparseSpacing = 0.2;

    // The function may jump at either end, and be singular at age 0.
    readonly double inset = Math.Min(1e-9 * end, 1e-3 * (end - start));

    public double Current { get; private set; } = double.NaN;

    /// <summary>The next age to look at.</summary>
    public static double After(double age, double scale) =>
        age * (1 + (age > scale / Range && age < scale * Range ? Spacing : SparseSpacing));

    public readonly AgeProbes GetEnumerator() => this;

    public bool MoveNext()
    {
        double last = end - inset, first = start > 0 ? start + inset : Spacing * end;
        bool isDone = Current >= last;
        Current = double.IsNaN(Current) ? first : Math.Min(After(Current, scale), last);
        return !isDone;
    }
}
