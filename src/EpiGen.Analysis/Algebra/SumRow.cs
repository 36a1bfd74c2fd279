namespace EpiGen.Algebra;

/// <summary>A row of sums, each beside its largest term, which tells a rounded zero from a small number.</summary>
internal sealed class SumRow(int width)
{
    /// <summary>A sum that is this small against its terms is a rounded zero.</summary>
    public const double Rounding = 1e-12;

    // A sum that keeps this share of its largest term has lost no digit, so it is as good a pivot as any.
    const double Clear = 0.5;

    readonly double[] values = new double[width];
    readonly double[] terms = new double[width];
    readonly List<int> filled = [];

    public static SumRow Sum(IEnumerable<(SumRow Row, double Weight)> parts)
    {
        SumRow sum = new(parts.First().Row.values.Length);
        foreach ((SumRow row, double weight) in parts)
        {
            for (int column = 0; column < row.values.Length; column++)
            {
                sum.values[column] += weight * row.values[column];
                sum.terms[column] += Math.Abs(weight) * row.terms[column];
            }
        }

        return sum;
    }

    public bool IsZeroWithin(double share) => Enumerable.Range(0, width).All(column => Clarity(column) <= share);

    public void Add(int column, double term)
    {
        if (double.IsFinite(term))
        {
            (values[column], terms[column]) = (values[column] + term, double.MaxNative(terms[column], Math.Abs(term)));
        }
    }

    /// <summary>Clears a column by subtracting a multiple of a finished row, and returns the multiple.</summary>
    public double Eliminate(SumRow pivot, int column)
    {
        double factor = Clarity(column) > Rounding ? values[column] / pivot.values[column] : 0;
        if (factor != 0)
        {
            foreach (int other in pivot.filled)
            {
                Add(other, -factor * pivot.values[other]);
            }
        }

        values[column] = 0;
        return factor;
    }

    /// <summary>Finishes the row. Returns a column with little cancellation, or −1 if all are zero.</summary>
    public (int Column, double Clarity) Clearest()
    {
        filled.AddRange(Enumerable.Range(0, width).Where(column => Clarity(column) > Rounding));
        int best = filled.Count == 0 ? -1 : filled.MaxBy(column => Math.Min(Clarity(column), Clear));
        return (best, best < 0 ? 0 : Clarity(best));
    }

    double Clarity(int column) => values[column] == 0 ? 0 : Math.Abs(values[column]) / terms[column];
}
