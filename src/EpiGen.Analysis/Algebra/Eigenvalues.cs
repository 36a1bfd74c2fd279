using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace EpiGen.Algebra;

/// <summary>Eigenvalues of real matrices whose rows may be in very different units.</summary>
internal static class Eigenvalues
{
    // Above this size, the power method is quicker than all eigenvalues.
    const int PowerMethodSize = 24;

    // Of the norm: far above the rounding of 2,000 eigenvalues, and far below one that is wrong.
    const double TraceTolerance = 1e-9;

    // The power method ends near rounding, or gives way after so many passes a row, when all eigenvalues are cheaper.
    const double PowerTolerance = 1e-14, PassesPerRow = 10;

    // Keeping this share of the old vector damps the alternation between hosts and vectors.
    const double Kept = 0.25;

    public static Complex[] Of(double[,] matrix)
    {
        if (matrix.Length <= 1)
        {
            return matrix.Length == 0 ? [] : [matrix[0, 0]];
        }

        Matrix<double> balanced = Matrix<double>.Build.DenseOfArray(Balance(matrix));
        if (!balanced.ForAll(double.IsFinite))
        {
            throw new ComputationException("A rate has no finite slope at the equilibrium.");
        }

        // The library's QR iteration splits the matrix where an entry is small beside its neighbours on the diagonal.
        // With many eigenvalues at 0 those are rounding errors themselves, so a shift must give them a size. A
        // reflection breaks the symmetry on which the iteration can go round in circles.
        double norm = balanced.InfinityNorm();
        return norm == 0 ? new Complex[balanced.RowCount]
            : Shifted(balanced, 0) ?? Shifted(balanced, 2 * norm) ?? Shifted(Reflected(balanced), 2 * norm)
            ?? throw new ComputationException("The search for eigenvalues did not converge.");
    }

    /// <summary>The spectral radius of each irreducible block, largest first. A last 0 stands for none.</summary>
    public static double[] Radii(double[,] matrix) =>
    [
        .. DirectedGraph.Of(matrix.GetLength(0), (row, column) => matrix[row, column] != 0).Blocks()
            .Select(block => BlockRadius(Square(block.Length, (row, column) => matrix[block[row], block[column]])))
            .OrderDescending(),
        0,
    ];

    public static double Radius(double[,] matrix) => Radii(matrix)[0];

    public static double[,] Square(int size, Func<int, int, double> entry) =>
        Matrix<double>.Build.Dense(size, size, entry).ToArray();

    // Null unless they are found, and sum to the trace.
    static Complex[]? Shifted(Matrix<double> matrix, double shift)
    {
        try
        {
            Matrix<double> shifted = matrix + Matrix<double>.Build.DenseDiagonal(matrix.RowCount, shift);
            Complex[] values = [.. shifted.Evd(Symmetricity.Asymmetric).EigenValues.Select(value => value - shift)];
            double error = Math.Abs(values.Sum(value => value.Real) - matrix.Trace());
            return error <= TraceTolerance * matrix.InfinityNorm() && values.All(Complex.IsFinite) ? values : null;
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    static Matrix<double> Reflected(Matrix<double> matrix)
    {
        var normal = Matrix<double>.Build.Dense(matrix.RowCount, 1, (row, _) => 1 / Math.Sqrt(row + 1))
            .NormalizeColumns(2);
        Matrix<double> mirror = Matrix<double>.Build.DenseIdentity(matrix.RowCount) - 2 * normal * normal.Transpose();
        return mirror * matrix * mirror;
    }

    static double BlockRadius(double[,] block) =>
        (block.GetLength(0) > PowerMethodSize ? PerronRoot(block) : null) ?? Of(block).Max(Complex.Abs);

    // For a matrix without negative entries, the radius lies between the least and the greatest of (Ax)ᵢ / xᵢ.
    static double? PerronRoot(double[,] matrix)
    {
        int size = matrix.GetLength(0);
        double[][] rows = Matrix<double>.Build.DenseOfArray(matrix).ToRowArrays();
        if (Array.Exists(rows, row => row.Min() < 0))
        {
            return null;
        }

        double[] vector = [.. Enumerable.Repeat(1.0, size)], image = new double[size];
        for (int pass = 0; pass < PassesPerRow * size; pass++)
        {
            (double least, double greatest) = (double.PositiveInfinity, 0);
            for (int row = 0; row < size; row++)
            {
                double sum = image[row] = Dot(rows[row], vector);
                (least, greatest) = (Math.Min(least, sum / vector[row]), Math.Max(greatest, sum / vector[row]));
            }

            if (!(greatest - least > PowerTolerance * greatest))
            {
                return double.IsFinite(greatest) ? greatest : null;
            }

            for (int row = 0; row < size; row++)
            {
                vector[row] = Kept * vector[row] + (1 - Kept) * image[row] / greatest;
            }
        }

        return null;
    }

    static double Dot(double[] row, double[] vector)
    {
        (Vector256<double> sums, int column) = (Vector256<double>.Zero, 0);
        for (; column + Vector256<double>.Count <= row.Length; column += Vector256<double>.Count)
        {
            sums += Vector256.Create(row, column) * Vector256.Create(vector, column);
        }

        double sum = Vector256.Sum(sums);
        for (; column < row.Length; column++)
        {
            sum += row[column] * vector[column];
        }

        return sum;
    }

    // A diagonal similarity by powers of 2 that evens out each row against its column (Osborne).
    static double[,] Balance(double[,] original)
    {
        double[,] matrix = (double[,])original.Clone();
        int size = matrix.GetLength(0);
        for (bool changed = true; changed;)
        {
            changed = false;
            for (int index = 0; index < size; index++)
            {
                double row = 0, column = 0;
                for (int other = 0; other < size; other++)
                {
                    row += other == index ? 0 : Math.Abs(matrix[index, other]);
                    column += other == index ? 0 : Math.Abs(matrix[other, index]);
                }

                int power = double.IsNormal(row / column) ? (int)(Math.Log2(row / column) / 2) : 0;
                if (power != 0)
                {
                    changed = true;
                    for (int other = 0; other < size; other++)
                    {
                        matrix[index, other] = Math.ScaleB(matrix[index, other], -power);
                        matrix[other, index] = Math.ScaleB(matrix[other, index], power);
                    }
                }
            }
        }

        return matrix;
    }
}
