using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EpiGen.Contract;

// The same helpers for eight points at once.
public abstract partial class GeneratedSystem
{
    /// <summary>One number in every lane.</summary>
    [MethodImpl(Inline)]
    protected static Lanes Splat(double value) => Vector512.Create(value);

    /// <inheritdoc cref="Select(double, double, double)"/>
    [MethodImpl(Inline)]
    protected static Lanes Select(Lanes condition, Lanes then, Lanes otherwise) =>
        Vector512.ConditionalSelect(Vector512.Equals(condition, Lanes.Zero), otherwise, then);

    /// <inheritdoc cref="ZeroWith(double, double)"/>
    /// <remarks>Only a NaN has to be replaced, and a branch on that lets what follows start without waiting.</remarks>
    [MethodImpl(Inline)]
    protected static Lanes ZeroWith(Lanes factor, Lanes product) => HasNaN(product)
        ? Vector512.AndNot(product, Vector512.IsNaN(product) & Vector512.Equals(factor, Lanes.Zero))
        : product;

    /// <inheritdoc cref="PerHead(double, double)"/>
    [MethodImpl(Inline)]
    protected static Lanes PerHead(Lanes size, Lanes loss) => Select(size, loss, loss & Vector512.IsFinite(loss));

    /// <inheritdoc cref="Gap(double)"/>
    [MethodImpl(Inline)]
    protected static Lanes Gap(Lanes gap) => Vector512.ConditionalSelect(Vector512.IsNaN(gap), Splat(-1), gap);

    /// <inheritdoc cref="RootN(double, double)"/>
    protected static Lanes RootN(Lanes value, Lanes degree) => Map(RootN, value, degree);

    /// <inheritdoc cref="NumberOr(double, double)"/>
    [MethodImpl(Inline)]
    protected static Lanes NumberOr(Lanes value, Lanes other) =>
        Vector512.ConditionalSelect(Vector512.IsNaN(value), other, value);

    /// <summary>Whether any lane is NaN.</summary>
    [MethodImpl(Inline)]
    protected static bool HasNaN(Lanes value) => !Vector512.EqualsAll(value, value);

    /// <inheritdoc cref="double.Exp"/>
    protected static Lanes Exp(Lanes x) => Vector512.Exp(x);

    /// <inheritdoc cref="double.Log(double)"/>
    protected static Lanes Log(Lanes x) => Vector512.Log(x);

    /// <inheritdoc cref="double.Sqrt"/>
    [MethodImpl(Inline)]
    protected static Lanes Sqrt(Lanes x) => Vector512.Sqrt(x);

    /// <inheritdoc cref="double.Sin"/>
    protected static Lanes Sin(Lanes x) => Vector512.Sin(x);

    /// <inheritdoc cref="double.Cos"/>
    protected static Lanes Cos(Lanes x) => Vector512.Cos(x);

    /// <inheritdoc cref="double.Hypot"/>
    protected static Lanes Hypot(Lanes x, Lanes y) => Vector512.Hypot(x, y);

    /// <summary>Applies a function that has no vector form to each lane.</summary>
    protected static Lanes Map(Func<double, double> apply, Lanes x)
    {
        ArgumentNullException.ThrowIfNull(apply);
        Span<double> results = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < results.Length; lane++)
        {
            results[lane] = apply(x[lane]);
        }

        return Vector512.Create<double>(results);
    }

    /// <inheritdoc cref="Map(Func{double, double}, Vector512{double})"/>
    protected static Lanes Map(Func<double, double, double> apply, Lanes x, Lanes y)
    {
        ArgumentNullException.ThrowIfNull(apply);
        Span<double> results = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < results.Length; lane++)
        {
            results[lane] = apply(x[lane], y[lane]);
        }

        return Vector512.Create<double>(results);
    }

    /// <summary>Reads a table at an offset that may differ from lane to lane.</summary>
    [MethodImpl(Inline)]
    protected static Lanes Gather(ReadOnlySpan<Lanes> table, Lanes offsets) =>
        offsets == Splat(offsets.ToScalar()) ? table[(int)offsets.ToScalar()] : GatherEach(table, offsets);

    /// <inheritdoc cref="Dot(ReadOnlySpan{double}, int, ReadOnlySpan{double}, int, int)"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static Lanes Dot(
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

    static Lanes GatherEach(ReadOnlySpan<Lanes> table, Lanes offsets)
    {
        Lanes gathered = default;
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            gathered = gathered.WithElement(lane, table[(int)offsets[lane]][lane]);
        }

        return gathered;
    }
}
