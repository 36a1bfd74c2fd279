using static EpiGen.Kernels.TableTuning;

namespace EpiGen.Kernels;

/// <summary>Over how long a stretch a table's kernels are polynomials of degree 7, at all ages from one on.</summary>
internal sealed class KernelSmoothness(KernelTable table)
{
    /// <summary>From the coefficients of z⁸ to z¹⁵, to those of the eighth derivative over 8!.</summary>
    static readonly Lanes Binomials = Vector512.Create(1.0, 9, 45, 165, 495, 1287, 3003, 6435);

    // One for each piece, once they are needed.
    readonly List<double> lengths = [];
    double tolerance, roughUntil;

    /// <param name="relativeTolerance">That of the table.</param>
    /// <param name="lastBound">The oldest age at which a kernel may not be smooth.</param>
    public void Reset(double relativeTolerance, double lastBound)
    {
        // This looks at ages that the run may never reach, where a weight need not be defined.
        roughUntil = table.Set.Weights.Count > 0 ? double.PositiveInfinity : lastBound;
        tolerance = relativeTolerance;
        lengths.Clear();
    }

    public double From(double age)
    {
        if (age <= roughUntil * (1 + Beside))
        {
            return 0;
        }

        if (lengths.Count == 0)
        {
            Measure();
        }

        return lengths[Math.Min(table.Find(age), lengths.Count - 1)];
    }

    void Measure()
    {
        (int count, double oldest) = (0, LongestReach * table.Set.Scale);
        while (count < MostMeasured && table.Reaches(count, 0) && table.Pieces[count].Start < oldest)
        {
            count++;
        }

        // Nothing is merged at older ages, and nothing at all if those could still be reached.
        CollectionsMarshal.SetCount(lengths, count + 1);
        lengths[^1] = 0;
        double shortest = count < MostMeasured ? double.PositiveInfinity : 0;
        for (int index = count - 1; index >= 0; index--)
        {
            // On a share s of a piece, the best polynomial of degree 7 is off by s⁸ / 2⁷ times that derivative.
            double rough = 1;
            foreach (ref ChebyshevVector kernel in table.Coefficients(index, 0, table.Set.Count))
            {
                Lanes eighth = kernel.High * Binomials, z = Gauss.Nodes * 2 - 1;
                Lanes allowed = kernel.Polynomial(z).Abs() * (128 * tolerance) + Vanished;
                rough = Math.Max(rough, (eighth.Polynomial(z).Abs() / allowed).Largest());
            }

            double length = 2 / table.Pieces[index].ToZ * ApproximateRoot.InverseEighth(rough);
            lengths[index] = shortest = Math.Min(shortest, length);
        }
    }
}
