using System.Runtime.Intrinsics.X86;

namespace EpiGen.Numerics;

/// <summary>An 8 × 8 matrix, stored as its columns.</summary>
[InlineArray(Size)]
internal struct Block
{
    public const int Size = 8;

    Lanes column;

    public static readonly Block Identity = Of((row, column) => row == column ? 1 : 0);

    public static Block Of(Func<int, int, double> entry)
    {
        Block block = default;
        for (int column = 0; column < Size; column++)
        {
            for (int row = 0; row < Size; row++)
            {
                block[column].At(row) = entry(row, column);
            }
        }

        return block;
    }

    /// <summary>Quicker than assigning <c>default</c>, which calls out to clear memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear() => this[0] = this[1] = this[2] = this[3] = this[4] = this[5] = this[6] = this[7] = Lanes.Zero;

    /// <summary>The product with a vector, whose lanes are broadcast straight from memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes Times(ref readonly Lanes vector)
    {
        ref double lane = ref Unsafe.As<Lanes, double>(ref Unsafe.AsRef(in vector));
        Lanes even = this[0] * lane, odd = this[1] * Unsafe.Add(ref lane, 1);
        even = even.AddProduct(this[2], Unsafe.Add(ref lane, 2));
        odd = odd.AddProduct(this[3], Unsafe.Add(ref lane, 3));
        even = even.AddProduct(this[4], Unsafe.Add(ref lane, 4));
        odd = odd.AddProduct(this[5], Unsafe.Add(ref lane, 5));
        return even.AddProduct(this[6], Unsafe.Add(ref lane, 6)) + odd.AddProduct(this[7], Unsafe.Add(ref lane, 7));
    }

    public readonly Block Times(in Block right)
    {
        Block product = default;
        for (int index = 0; index < Size; index++)
        {
            product[index] = Times(in right[index]);
        }

        return product;
    }

    /// <summary>The sum of each column, as one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes ColumnSums() => Sums(this[0], this[1], this[2], this[3], this[4], this[5], this[6], this[7]);

    /// <summary>The sum of each of eight vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Sums(Lanes a, Lanes b, Lanes c, Lanes d, Lanes e, Lanes f, Lanes g, Lanes h) =>
        VectorPath.IsWide
            ? Quarters(Quarters(Pairs(a, b), Pairs(c, d)), Quarters(Pairs(e, f), Pairs(g, h)))
            : Vector512.Create(Sums(a, b, c, d), Sums(e, f, g, h));

    /// <summary>The sum of some terms times z to each power below 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Moments(Lanes terms, Lanes z)
    {
        Lanes square = z * z, cube = square * z, high = terms * (square * square);
        return Sums(terms, terms * z, terms * square, terms * cube, high, high * z, high * square, high * cube);
    }

    /// <summary>The sum of each of two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Sums(Lanes a, Lanes b)
    {
        if (VectorPath.IsWide)
        {
            Lanes pairs = Pairs(a, b);
            Vector256<double> half = pairs.GetLower() + pairs.GetUpper();
            return half.GetLower() + half.GetUpper();
        }

        return Vector128.Create(a.Dot(Lanes.One), b.Dot(Lanes.One));
    }

    /// <summary>The sum of each of four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Vector256<double> Sums(Lanes a, Lanes b, Lanes c, Lanes d)
    {
        if (Avx.IsSupported)
        {
            Vector256<double> first = Avx.HorizontalAdd(a.GetLower() + a.GetUpper(), b.GetLower() + b.GetUpper());
            Vector256<double> second = Avx.HorizontalAdd(c.GetLower() + c.GetUpper(), d.GetLower() + d.GetUpper());
            return Avx.Permute2x128(first, second, 0x21) + Avx.Blend(first, second, 0b1100);
        }

        return Vector256.Create(Vector512.Sum(a), Vector512.Sum(b), Vector512.Sum(c), Vector512.Sum(d));
    }

    /// <summary>Inverts in place, by Gauss–Jordan elimination on columns with pivoting. False if singular.</summary>
    public bool Invert()
    {
        Block inverse = Identity;
        for (int row = 0; row < Size; row++)
        {
            int best = row;
            for (int other = row + 1; other < Size; other++)
            {
                best = Math.Abs(this[other].At(row)) > Math.Abs(this[best].At(row)) ? other : best;
            }

            double scale = 1 / this[best].At(row);
            if (!double.IsFinite(scale))
            {
                return false;
            }

            (Lanes pivot, Lanes inversePivot) = (this[best] * scale, inverse[best] * scale);
            (this[best], inverse[best]) = (this[row], inverse[row]);
            for (int other = 0; other < Size; other++)
            {
                double factor = this[other].At(row);
                this[other] -= pivot * factor;
                inverse[other] -= inversePivot * factor;
            }

            (this[row], inverse[row]) = (pivot, inversePivot);
        }

        this = inverse;
        return true;
    }

    // Each of these adds neighbours within two vectors and packs the results into one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Pairs(Lanes a, Lanes b) => Avx512F.IsSupported
        ? Avx512F.UnpackLow(a, b) + Avx512F.UnpackHigh(a, b)
        : Vector512.Create(a[0], b[0], a[2], b[2], a[4], b[4], a[6], b[6])
            + Vector512.Create(a[1], b[1], a[3], b[3], a[5], b[5], a[7], b[7]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Quarters(Lanes a, Lanes b) => Avx512F.IsSupported
        ? Avx512F.Shuffle4x128(a, b, 0b10_00_10_00) + Avx512F.Shuffle4x128(a, b, 0b11_01_11_01)
        : Vector512.Create(a[0], a[1], a[4], a[5], b[0], b[1], b[4], b[5])
            + Vector512.Create(a[2], a[3], a[6], a[7], b[2], b[3], b[6], b[7]);
}
