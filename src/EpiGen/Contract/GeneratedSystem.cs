namespace EpiGen.Contract;

/// <summary>
/// The base of generated equations, with the helpers that they call. Being inherited, these come before any of the
/// user's names. Most come twice: for one number, and for eight lanes.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class GeneratedSystem : ModelSystem
{
    const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    // Sizes stop growing here, short of overflow and far beyond the limit that the layout then reports.
    const long LargestTable = 1L << 40;

    /// <summary>One of two values, by a condition that is 1 or 0.</summary>
    [MethodImpl(Inline)]
    protected static double Select(double condition, double then, double otherwise) =>
        condition != 0 ? then : otherwise;

    /// <summary>The same, and in proportion for a condition between 0 and 1.</summary>
    [MethodImpl(Inline)]
    protected static double Blend(double share, double then, double otherwise) =>
        share == 0 ? otherwise : share == 1 || then == otherwise ? then : otherwise + share * (then - otherwise);

    /// <summary>A product, but 0 where its factor is, whatever the other factors are.</summary>
    /// <remarks>Only a NaN has to be replaced, and a branch on that lets what follows start without waiting.</remarks>
    [MethodImpl(Inline)]
    protected static double ZeroWith(double factor, double product) => HasNaN(product) && factor == 0 ? 0 : product;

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
    [MethodImpl(Inline)]
    protected static double Dot(
        ReadOnlySpan<double> left, int leftStep, ReadOnlySpan<double> right, int rightStep, int count) =>
        DotProduct.Of(left, leftStep, right, rightStep, count);

    /// <inheritdoc cref="Dot(ReadOnlySpan{double}, int, ReadOnlySpan{double}, int, int)"/>
    [MethodImpl(Inline)]
    protected static Lanes Dot(
        ReadOnlySpan<Lanes> left, int leftStep, ReadOnlySpan<Lanes> right, int rightStep, int count) =>
        DotProduct.Of(left, leftStep, right, rightStep, count);

    /// <summary>A row of a series whose length has been checked.</summary>
    [MethodImpl(Inline)]
    protected static Span<T> Row<T>(Span<T> series, int first, int width) =>
        MemoryMarshal.CreateSpan(ref Unsafe.Add(ref MemoryMarshal.GetReference(series), (uint)first), width);

    /// <summary>What orders 1 to k − 1 of two series add to order k of their product.</summary>
    [MethodImpl(Inline)]
    protected static double Carry(Span<double> series, int stride, int order, int left, int right) =>
        CauchySum<double>.Of(ref series[left], ref series[right], stride, order);

    /// <inheritdoc cref="Carry(Span{double}, int, int, int, int)"/>
    [MethodImpl(Inline)]
    protected static Lanes Carry(Span<Lanes> series, int stride, int order, int left, int right) =>
        CauchySum<Lanes>.Of(ref series[left], ref series[right], stride, order);

    /// <summary>What orders 1 to k − 1 of an argument and a slope add to order k of a function.</summary>
    protected static double ChainCarry(Span<double> series, int stride, int order, int argument, int slope) =>
        CauchySum<double>.Weighted(ref series[argument], ref series[slope], stride, order);

    /// <inheritdoc cref="ChainCarry(Span{double}, int, int, int, int)"/>
    protected static Lanes ChainCarry(Span<Lanes> series, int stride, int order, int argument, int slope) =>
        CauchySum<Lanes>.Weighted(ref series[argument], ref series[slope], stride, order);

    /// <summary>The carries of eight neighbouring groups.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    protected static Lanes CarryAcross(Span<double> series, int stride, int order, int left, int right) =>
        CauchySum<Lanes>.Of(ref Eight(series, left), ref Eight(series, right), stride / Lanes.Count, order);

    /// <inheritdoc cref="CarryAcross"/>
    protected static Lanes ChainCarryAcross(Span<double> series, int stride, int order, int argument, int slope) =>
        CauchySum<Lanes>.Weighted(ref Eight(series, argument), ref Eight(series, slope), stride / Lanes.Count, order);

    /// <summary>The sums of products of a run of numbers with eight neighbouring runs.</summary>
    [MethodImpl(Inline)]
    protected static Lanes DotAcross(
        ReadOnlySpan<double> left, int leftStep, ReadOnlySpan<double> right, int rightStep, int count) =>
        DotProduct.Across(ref MemoryMarshal.GetReference(left), leftStep, ref Eight(right, 0), rightStep, count);

    /// <summary>Eight neighbouring numbers. Those past the end of a table mean nothing.</summary>
    [MethodImpl(Inline)]
    protected static Lanes Across(ReadOnlySpan<double> numbers, int first) => Eight(numbers, first);

    /// <summary>Stores up to eight neighbouring numbers, and returns them.</summary>
    [MethodImpl(Inline)]
    protected static Lanes Put(Span<double> numbers, int first, int count, Lanes values)
    {
        if (count >= Lanes.Count)
        {
            Eight(numbers, first) = values;
        }
        else
        {
            PutSome(ref numbers[first], count, values);
        }

        return values;
    }

    /// <summary>One number in every lane.</summary>
    [MethodImpl(Inline)]
    protected static Lanes Splat(double value) => Vector512.Create(value);

    /// <inheritdoc cref="Select(double, double, double)"/>
    [MethodImpl(Inline)]
    protected static Lanes Select(Lanes condition, Lanes then, Lanes otherwise) =>
        Vector512.ConditionalSelect(Vector512.Equals(condition, Lanes.Zero), otherwise, then);

    /// <inheritdoc cref="Blend(double, double, double)"/>
    [MethodImpl(Inline)]
    protected static Lanes Blend(Lanes share, Lanes then, Lanes otherwise) => Vector512.ConditionalSelect(
        Vector512.Equals(share, Lanes.One) | Vector512.Equals(then, otherwise),
        then,
        Select(share, otherwise + share * (then - otherwise), otherwise));

    /// <inheritdoc cref="ZeroWith(double, double)"/>
    [MethodImpl(Inline)]
    protected static Lanes ZeroWith(Lanes factor, Lanes product) =>
        HasNaN(product) ? WithoutNaN(factor, product) : product;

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

    /// <summary>A subscript of the array <paramref name="name"/>, once it is known to lie on its axis.</summary>
    protected static int Position(int subscript, int count, string name) => (uint)subscript < (uint)count
        ? subscript
        : throw new ModelException(Text.Of(
            $"{name} is read at index {subscript}, outside 0 to {count - 1}. Guard the index with a condition."));

    /// <summary>Takes room for a table over axes of these sizes, and returns where it starts.</summary>
    protected static int Reserve(ref long used, params ReadOnlySpan<int> counts)
    {
        long size = 1;
        foreach (int count in counts)
        {
            size = Math.Min(size * count, LargestTable);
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

    // Only places within tables are asked for, and a check of each would cost more than the arithmetic.
    [MethodImpl(Inline)]
    static ref Lanes Eight(ReadOnlySpan<double> numbers, int first) =>
        ref Unsafe.As<double, Lanes>(ref Unsafe.Add(ref MemoryMarshal.GetReference(numbers), (uint)first));

    // These stay out of line, as narrower vectors soon use up what the compiler will inline into one method.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    static void PutSome(ref double first, long count, Lanes values) => Vector512.ConditionalSelect(
        Vector512.GreaterThan(Vector512.Create(count), Vector512<long>.Indices).AsDouble(),
        values, Vector512.LoadUnsafe(in first)).StoreUnsafe(ref first);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    static Lanes WithoutNaN(Lanes factor, Lanes product) =>
        Vector512.AndNot(product, Vector512.IsNaN(product) & Vector512.Equals(factor, Lanes.Zero));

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
