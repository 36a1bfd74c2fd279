using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EpiGen.Algebra;

/// <summary>
/// A real or complex matrix, factored in place. Unlike a library's dense factorisation it skips zeros and eliminates
/// the sparsest rows first, so a model of many groups costs only its dense core. Reusable without allocation.
/// </summary>
internal sealed class Lu<T>(int size)
    where T : unmanaged, INumberBase<T>
{
    // A pivot may be this much smaller than the largest of its column, if that spares fill-in.
    const double PivotShare = 0.02;

    // A row with more entries than this, plus a sixth of its length, is quicker to subtract whole, in vectors.
    const int DenseEntries = 8;

    readonly int[] rows = new int[size];
    readonly int[] columns = new int[size];
    readonly int[] counts = new int[size];
    readonly int[] filled = new int[size];
    readonly double[] weights = new double[size];
    readonly T[] multipliers = new T[size * size];
    readonly T[] solution = new T[size];
    bool isOdd;

    public int Size => size;

    /// <summary>Row by row. <see cref="Factor"/> overwrites it.</summary>
    public T[] Matrix { get; } = new T[size * size];

    public ref T this[int row, int column] => ref Matrix[row * size + column];

    public void Clear() => Array.Clear(Matrix);

    /// <summary>False if the matrix is singular or not finite.</summary>
    public bool Factor()
    {
        Order();
        for (int step = 0; step < size; step++)
        {
            if (!ChoosePivot(step))
            {
                return false;
            }

            Eliminate(step);
        }

        return true;
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<T> values)
    {
        for (int step = 1; step < size; step++)
        {
            ReadOnlySpan<T> factors = multipliers.AsSpan(rows[step] * size, step);
            T sum = values[rows[step]];
            for (int earlier = 0; earlier < factors.Length; earlier++)
            {
                sum -= factors[earlier] * values[rows[earlier]];
            }

            values[rows[step]] = sum;
        }

        Array.Clear(solution);
        for (int step = size - 1; step >= 0; step--)
        {
            ReadOnlySpan<T> row = Matrix.AsSpan(rows[step] * size, size);
            T sum = values[rows[step]];
            for (int column = 0; column < row.Length; column++)
            {
                sum -= row[column] * solution[column];
            }

            solution[columns[step]] = sum / row[columns[step]];
        }

        solution.CopyTo(values);
    }

    /// <summary>ln |det|, with the angle of the determinant from −π to π as the imaginary part.</summary>
    public Complex LogDeterminant()
    {
        Complex product = isOdd ? -1 : 1;
        int exponent = 0;
        for (int step = 0; step < size; step++)
        {
            product *= Complex.CreateTruncating(this[rows[step], columns[step]]);
            int power = Math.ILogB(Math.Abs(product.Real) + Math.Abs(product.Imaginary));
            product = new(Math.ScaleB(product.Real, -power), Math.ScaleB(product.Imaginary, -power));
            exponent += power;
        }

        return Complex.Log(product) + exponent * Math.Log(2);
    }

    static double Magnitude(T value) => value switch
    {
        double real => Math.Abs(real),
        Complex complex => Math.Abs(complex.Real) + Math.Abs(complex.Imaginary),
        _ => double.NaN,
    };

    // target −= factor × source. Complex numbers lie as pairs: (a + bi)(c + di) = a(c, d) + b(−d, c).
    static void Subtract(Span<T> target, ReadOnlySpan<T> source, T factor)
    {
        Span<Vector256<double>> targets = MemoryMarshal.Cast<T, Vector256<double>>(target);
        ReadOnlySpan<Vector256<double>> sources = MemoryMarshal.Cast<T, Vector256<double>>(source);
        Complex parts = Complex.CreateTruncating(factor);
        var turn = Vector256.Create(-parts.Imaginary, parts.Imaginary, -parts.Imaginary, parts.Imaginary);
        for (int index = 0; index < targets.Length; index++)
        {
            Vector256<double> product = sources[index] * parts.Real;
            targets[index] -= typeof(T) == typeof(double)
                ? product
                : product + Vector256.Shuffle(sources[index], Vector256.Create(1, 0, 3, 2)) * turn;
        }

        for (int index = targets.Length * (typeof(T) == typeof(double) ? 4 : 2); index < target.Length; index++)
        {
            target[index] -= factor * source[index];
        }
    }

    void Order()
    {
        for (int row = 0; row < size; row++)
        {
            (int count, double largest) = (0, 0);
            foreach (T value in Matrix.AsSpan(row * size, size))
            {
                if (!T.IsZero(value))
                {
                    (count, largest) = (count + 1, Math.Max(largest, Magnitude(value)));
                }
            }

            (rows[row], counts[row], weights[row]) = (row, count, 1 / largest);
        }

        Array.Sort(counts, rows);
        rows.CopyTo(columns, 0);
        isOdd = false;
    }

    bool ChoosePivot(int step)
    {
        int column = columns[step], best = step;
        double own = Magnitude(this[rows[step], column]) * weights[rows[step]], largest = own;
        for (int later = step + 1; later < size; later++)
        {
            double candidate = Magnitude(this[rows[later], column]) * weights[rows[later]];
            (best, largest) = candidate > largest ? (later, candidate) : (best, largest);
        }

        if (own < PivotShare * largest)
        {
            (rows[step], rows[best], isOdd) = (rows[best], rows[step], !isOdd);
        }

        return largest > 0 && double.IsFinite(largest);
    }

    void Eliminate(int step)
    {
        int column = columns[step], count = 0;
        ReadOnlySpan<T> pivotRow = Matrix.AsSpan(rows[step] * size, size);
        for (int later = step + 1; later < size; later++)
        {
            if (!T.IsZero(pivotRow[columns[later]]))
            {
                filled[count++] = columns[later];
            }
        }

        T inverse = T.One / pivotRow[column];
        for (int later = step + 1; later < size; later++)
        {
            Span<T> row = Matrix.AsSpan(rows[later] * size, size);
            T factor = multipliers[rows[later] * size + step] = row[column] * inverse;
            if (T.IsZero(factor))
            {
                continue;
            }

            if (count > DenseEntries + size / 6)
            {
                Subtract(row, pivotRow, factor);
            }
            else
            {
                foreach (int other in filled.AsSpan(0, count))
                {
                    row[other] -= factor * pivotRow[other];
                }
            }

            row[column] = T.Zero;
        }
    }
}
