using System.Numerics;

namespace EpiGen.Contract;

/// <summary>The loops behind sums over an axis, as in a contact matrix.</summary>
internal static class DotProduct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(
        ReadOnlySpan<double> left, int leftStep, ReadOnlySpan<double> right, int rightStep, int count)
    {
        (double even, double odd, int done) = (0, 0, 0);
        if (leftStep == 1 && rightStep == 1 && count >= Vector<double>.Count)
        {
            var lefts = MemoryMarshal.Cast<double, Vector<double>>(left[..count]);
            var rights = MemoryMarshal.Cast<double, Vector<double>>(right[..count]);
            Vector<double> sum = default;
            for (int block = 0; block < lefts.Length; block++)
            {
                sum += lefts[block] * rights[block];
            }

            (even, done) = (Vector.Sum(sum), lefts.Length * Vector<double>.Count);
        }

        for (; done + 1 < count; done += 2)
        {
            even += left[done * leftStep] * right[done * rightStep];
            odd += left[(done + 1) * leftStep] * right[(done + 1) * rightStep];
        }

        return even + odd + (done < count ? left[done * leftStep] * right[done * rightStep] : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Of(
        ReadOnlySpan<Lanes> left, int leftStep, ReadOnlySpan<Lanes> right, int rightStep, int count)
    {
        // Two loads a term leave time for no more than these sums to hide the latency of adding.
        (Lanes first, Lanes second, Lanes third) = (default, default, default);
        (int l, int r) = (0, 0);
        for (; count >= 3; count -= 3, l += 3 * leftStep, r += 3 * rightStep)
        {
            first = Vector512.MultiplyAddEstimate(left[l], right[r], first);
            second = Vector512.MultiplyAddEstimate(left[l + leftStep], right[r + rightStep], second);
            third = Vector512.MultiplyAddEstimate(left[l + 2 * leftStep], right[r + 2 * rightStep], third);
        }

        for (; count > 0; count--, l += leftStep, r += rightStep)
        {
            first = Vector512.MultiplyAddEstimate(left[l], right[r], first);
        }

        return first + second + third;
    }

    /// <summary>One run of numbers with eight neighbouring ones. Both steps count single numbers.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Lanes Across(ref double left, nint leftStep, ref Lanes right, nint rightStep, int count)
    {
        (Lanes even, Lanes odd, nint l, nint r) = (default, default, 0, 0);
        rightStep *= sizeof(double);
        for (; count >= 2; count -= 2, l += leftStep, r += rightStep)
        {
            even = even.AddProduct(Unsafe.AddByteOffset(ref right, r), Unsafe.Add(ref left, l));
            odd = odd.AddProduct(Unsafe.AddByteOffset(ref right, r += rightStep), Unsafe.Add(ref left, l += leftStep));
        }

        return odd + (count > 0 ? even.AddProduct(Unsafe.AddByteOffset(ref right, r), Unsafe.Add(ref left, l)) : even);
    }
}
