using static EpiGen.Kernels.TableTuning;

namespace EpiGen.Kernels;

/// <summary>
/// The ages at which a polynomial is held against a model's function of age. A narrow bump leaves no trace at the
/// nodes; but one that ends a piece shows at that end, and any other at ages this close.
/// </summary>
internal struct AgeProbes(double start, double end, double scale)
{
    // The function may jump at either end, and be singular at age 0.
    readonly double inset = Math.Min(Beside * end, Inset * (end - start));

    public double Current { get; private set; } = double.NaN;

    /// <summary>The next age to look at.</summary>
    public static double After(double age, double scale) =>
        age * (1 + (age > scale / DenseRange && age < scale * DenseRange ? ProbeSpacing : SparseSpacing));

    public readonly AgeProbes GetEnumerator() => this;

    public bool MoveNext()
    {
        double last = end - inset, first = start > 0 ? start + inset : ProbeSpacing * end;
        bool isDone = Current >= last;
        Current = double.IsNaN(Current) ? first : Math.Min(After(Current, scale), last);
        return !isDone;
    }
}
