using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EpiGen.Numerics;

namespace EpiGen.Solving;

/// <summary>The compartments over an accepted step, laid out so that a reading takes four of them at a time.</summary>
internal sealed class DenseSizes(Workspace work)
{
    const int Count = 4;

    readonly Aligned<Group> groups = new();

    /// <summary>The length that a span needs to take this many compartments.</summary>
    public static int Padded(int size) => (size + Count - 1) / Count * Count;

    public void Reset() => groups.Reset(Padded(work.Size) / Count);

    /// <summary>Takes up the accepted step.</summary>
    public void Load()
    {
        ReadOnlySpan<double> point = work.Point[..work.Size];
        ReadOnlySpan<Lanes> nodes = work.Nodes;
        Span<Group> all = groups.Span;
        for (int compartment = 0; compartment < point.Length; compartment++)
        {
            ref Group group = ref all[compartment / Count];
            double start = group.Starts.At(compartment % Count) = point[compartment];
            group.Slopes[compartment % Count] = nodes[compartment].Plus(-start) * Radau.InverseNodes;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(double theta, Span<double> padded)
    {
        Lanes basis = Radau.Basis(theta);
        Span<Group> all = groups.Span;
        Span<Vector256<double>> sizes = MemoryMarshal.Cast<double, Vector256<double>>(padded);
        for (int index = 0; index < all.Length; index++)
        {
            ref Group group = ref all[index];
            Vector256<double> slopes = Block.Sums(
                group.Slopes[0] * basis, group.Slopes[1] * basis, group.Slopes[2] * basis, group.Slopes[3] * basis);
            sizes[index] = Vector256.MaxNative(
                Vector256.MultiplyAddEstimate(slopes, Vector256.Create(theta), group.Starts.GetLower()),
                Vector256<double>.Zero);
        }
    }

    struct Group
    {
        public Lanes Starts;

        /// <summary>For each compartment, (size − start) / θ at the nodes.</summary>
        public InlineArray4<Lanes> Slopes;
    }
}
