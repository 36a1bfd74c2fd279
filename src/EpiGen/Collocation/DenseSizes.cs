using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace EpiGen.Collocation;

/// <summary>The compartments over an accepted step, laid out so that a reading takes four of them at a time.</summary>
internal readonly struct DenseSizes()
{
    const int Count = 4;

    readonly Aligned<Lanes> byCompartment = new();
    readonly Aligned<Group> groups = new();

    public void Reset(int size) => byCompartment.Reset(Count * groups.Reset((size + Count - 1) / Count).Length);

    /// <summary>Takes up a step, from the compartments at its start and at its nodes.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Load(ReadOnlySpan<double> point, ReadOnlySpan<Lanes> nodes)
    {
        Span<Lanes> powers = byCompartment.Span;
        Span<Group> all = groups.Span;
        for (int compartment = 0; compartment < point.Length; compartment++)
        {
            powers[compartment] = Radau.Powers((nodes[compartment] - point[compartment]) * Radau.InverseNodes);
            all[compartment / Count].Starts[compartment % Count] = point[compartment];
        }

        for (int index = 0; index < all.Length; index++)
        {
            Transposition.Write(powers.Slice(Count * index, Count), all[index].Powers);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(double theta, Span<double> padded)
    {
        Four share = Vector256.Create(theta), z = share + share - Four.One, square = z * z;
        Span<Group> all = groups.Span;
        Span<Four> sizes = MemoryMarshal.Cast<double, Four>(padded);
        for (int index = 0; index < all.Length; index++)
        {
            ref InlineArray8<Four> powers = ref all[index].Powers;
            Four even = Step(Step(Step(powers[6], square, powers[4]), square, powers[2]), square, powers[0]);
            Four odd = Step(Step(Step(powers[7], square, powers[5]), square, powers[3]), square, powers[1]);
            Four starts = Vector256.LoadUnsafe(in all[index].Starts[0]);
            sizes[index] = Vector256.MaxNative(Step(Step(odd, z, even), share, starts), Four.Zero);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Four Step(Four sum, Four factor, Four term) => Vector256.MultiplyAddEstimate(sum, factor, term);

    struct Group
    {
        /// <summary>The coefficients of powers of z in (size − start) / θ.</summary>
        public InlineArray8<Four> Powers;

        public InlineArray4<double> Starts;
    }
}
