using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EpiGen.Contract;

/// <summary>
/// The base of generated equations, with the helpers that they call. Being inherited, these come before any of the
/// user's names. This part has those for single numbers and for set-up.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class GeneratedSystem : ModelSystem
{
    const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>One of two values, by a condition that is 1 or 0.</summary>
    [MethodImpl(Inline)]
    protected static double Select(double condition, double then, double otherwise) =>
        condition != 0 ? then : otherwise;

    /// <summary>A product, but 0 where its factor is, whatever the other factors are.</summary>
    [MethodImpl(Inline)]
    protected static double ZeroWith(double factor, double product) => factor == 0 ? 0 : product;

    /// <summary>A loss per head, but 0 where there are no heads and it has no limit.</summary>
    [MethodImpl(Inline)]
    protected static double PerHead(double size, double loss) => size == 0 && !double.IsFinite(loss) ? 0 : loss;

    /// <summary>The gap of a comparison, which is false where it is NaN.</summary>
    [MethodImpl(Inline)]
    protected static double Gap(double gap) => double.IsNaN(gap) ? -1 : gap;

    /// <summary>A product of slopes, in which 0 wins over infinity and NaN.</summary>
    [MethodImpl(Inline)]
    protected static double Chain(double outer, double inner) => outer == 0 || inner == 0 ? 0 : outer * inner;

    /// <summary>1 for a finite number, else 0.</summary>
    [MethodImpl(Inline)]
    protected static double Finite(double value) => double.IsFinite(value) ? 1 : 0;

    /// <summary>The real root of a whole degree, which for an odd degree a negative number has too.</summary>
    protected static double RootN(double value, double degree) => double.RootN(value, (int)degree);

    /// <summary>A number, or another in place of NaN.</summary>
    [MethodImpl(Inline)]
    protected static double NumberOr(double value, double other) => double.IsNaN(value) ? other : value;

    /// <summary>Whether a number is NaN.</summary>
    [MethodImpl(Inline)]
    protected static bool HasNaN(double value) => double.IsNaN(value);

    /// <summary>The sum of products of two runs of numbers, each taken with its own step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static double Dot(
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

    /// <summary>A subscript of the array <paramref name="name"/>, once it is known to lie on its axis.</summary>
    protected static int Position(int subscript, int count, string name) => (uint)subscript < (uint)count
        ? subscript
        : throw new ModelException(Text.Of(
            $"{name} is read at index {subscript}, outside 0 to {count - 1}. Guard the index with a condition."));

    /// <summary>Takes room for a table over axes of these sizes, and returns where it starts.</summary>
    protected static int Reserve(ref long used, params ReadOnlySpan<int> counts)
    {
        // Sizes stop growing far beyond the limit that the layout then reports.
        long size = 1;
        foreach (int count in counts)
        {
            size = Math.Min(size * count, 1L << 40);
        }

        used += size;
        return (int)Math.Min(used - size, int.MaxValue);
    }

    /// <summary>Copies numbers into an array that is reused while their count stays.</summary>
    protected static void Keep<T>(ReadOnlySpan<T> values, ref T[]? kept) =>
        values.CopyTo(kept = kept?.Length == values.Length ? kept : new T[values.Length]);

    /// <summary>Copies an array into one that is reused while the length stays.</summary>
    protected static void Keep<T>(T[]? values, ref T[]? kept)
    {
        kept = values is null ? null : kept?.Length == values.Length ? kept : new T[values.Length];
        values?.CopyTo(kept!, 0);
    }

    /// <summary>Copies a matrix into one that is reused while the shape stays.</summary>
    protected static void Keep<T>(T[,]? values, ref T[,]? kept)
    {
        if (values is null || kept?.GetLength(0) != values.GetLength(0) || kept.GetLength(1) != values.GetLength(1))
        {
            kept = (T[,]?)values?.Clone();
        }
        else
        {
            Array.Copy(values, kept, values.Length);
        }
    }

    /// <summary>Copies a list into one that is reused.</summary>
    protected static void Keep<T>(List<T>? values, ref List<T>? kept)
    {
        kept = values is null ? null : kept ?? [];
        kept?.Clear();
        kept?.AddRange(values!);
    }
}
