using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EpiGen.Numerics;

namespace EpiGen.Solving;

/// <summary>The compartments over an accepted step, laid out so that a reading takes four of them at a time.</summary>
internal sealed class DenseSizes(Workspace work)
{
    const int Group = 4;

    /// <summary>For each group, the sizes at the start and then the powers of z in (size − start) / θ.</summary>
    const int Rows = 1 + Block.Size;

    Vector256<double>[] coefficients = [];

    public bool IsCurrent { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(double theta, Span<double> sizes)
    {
        if (!IsCurrent)
        {
            Expand();
        }

        Vector256<double> z = Vector256.Create(2 * theta - 1), square = z * z;
        for (int first = 0; first < sizes.Length; first += Group)
        {
            ReadOnlySpan<Vector256<double>> row = coefficients.AsSpan(first / Group * Rows, Rows);
            Vector256<double> even = Step(Step(Step(row[7], square, row[5]), square, row[3]), square, row[1]);
            Vector256<double> odd = Step(Step(Step(row[8], square, row[6]), square, row[4]), square, row[2]);
            Vector256<double> values =
                Vector256.MaxNative(Step(Step(odd, z, even), Vector256.Create(theta), row[0]), Vector256<double>.Zero);
            if (!values.TryCopyTo(sizes[first..]))
            {
                for (int compartment = first; compartment < sizes.Length; compartment++)
                {
                    sizes[compartment] = values[compartment - first];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Vector256<double> Step(Vector256<double> sum, Vector256<double> factor, Vector256<double> term) =>
        Vector256.MultiplyAddEstimate(sum, factor, term);

    void Expand()
    {
        Buffers.Grow(ref coefficients, (work.Size + Group - 1) / Group * Rows);
        Span<double> flat = MemoryMarshal.Cast<Vector256<double>, double>(coefficients.AsSpan());
        for (int compartment = 0; compartment < work.Size; compartment++)
        {
            Span<double> column = flat[(compartment / Group * Rows * Group + compartment % Group)..];
            double start = column[0] = work.Point[compartment];
            Lanes powers = Radau.Powers(work.Nodes[compartment].Plus(-start) * Radau.InverseNodes);
            for (int power = 0; power < Block.Size; power++)
            {
                column[(1 + power) * Group] = powers.At(power);
            }
        }

        IsCurrent = true;
    }
}
