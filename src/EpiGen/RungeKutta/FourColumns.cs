using System.Diagnostics.CodeAnalysis;

namespace EpiGen.RungeKutta;

/// <summary>Four neighbouring columns of eight runs. They share each weight of a sum, which halves its loads.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal struct FourColumns(Lanes a, Lanes b, Lanes c, Lanes d)
{
    public const int Count = 4;

    public Lanes A = a, B = b, C = c, D = d;

    /// <summary>The quads that hold this many columns.</summary>
    public static int For(int columns) => (columns + Count - 1) / Count;

    /// <summary>A column, by its place among all.</summary>
    [UnscopedRef]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Lanes Column(int column) => ref Unsafe.Add(ref A, column & (Count - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly FourColumns Times(Lanes factor) => new(A * factor, B * factor, C * factor, D * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in FourColumns other, Lanes factor)
    {
        A = Vector512.MultiplyAddEstimate(factor, other.A, A);
        B = Vector512.MultiplyAddEstimate(factor, other.B, B);
        C = Vector512.MultiplyAddEstimate(factor, other.C, C);
        D = Vector512.MultiplyAddEstimate(factor, other.D, D);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly FourColumns AtLeastZero() => new(
        Vector512.MaxNative(A, Lanes.Zero), Vector512.MaxNative(B, Lanes.Zero),
        Vector512.MaxNative(C, Lanes.Zero), Vector512.MaxNative(D, Lanes.Zero));

    /// <summary>Takes another's values in the lanes of a mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(in FourColumns other, Lanes mask)
    {
        A = Vector512.ConditionalSelect(mask, other.A, A);
        B = Vector512.ConditionalSelect(mask, other.B, B);
        C = Vector512.ConditionalSelect(mask, other.C, C);
        D = Vector512.ConditionalSelect(mask, other.D, D);
    }
}
