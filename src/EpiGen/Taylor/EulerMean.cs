using System.Numerics;

namespace EpiGen.Taylor;

/// <summary>
/// Euler's sum of a series: the binomial mean of the later half of its partial sums. What is left of a fast decay gives
/// large terms of alternate sign, which cancel in this mean. So it holds twice as far where they limit the step.
/// </summary>
internal sealed class EulerMean
{
    // From the lowest order that it changes: the share of each term in the mean, and in the last step toward that.
    readonly double[] kept, last;

    public EulerMean(int degree)
    {
        Order = degree / 2 + 1;
        (kept, last) = (new double[degree + 1 - Order], new double[degree + 1 - Order]);
        for (int top = 0; top < last.Length; top++)
        {
            for (int place = top; place >= 0; place--)
            {
                last[place] = (last[place] + (top == 0 ? 1 : place > 0 ? last[place - 1] : 0)) / 2;
                kept[place] += last[place];
            }
        }
    }

    /// <summary>The lowest order that it changes, and so that of its error. Half of all terms lie below.</summary>
    public int Order { get; }

    /// <summary>The last term of Euler's series at τ, for neighbouring slots. The error is about as large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pack LastTerm(ref double terms, nint stride, double tau)
    {
        (Pack sum, double power, nint row) = (default, 1, (Order + last.Length) * stride);

        // The shares are symmetric, so they serve from the top down.
        foreach (double share in last)
        {
            (sum, power) = (Vector.MultiplyAddEstimate(sum, new(tau), terms.Pack(row -= stride) * share), power * tau);
        }

        return sum * power;
    }

    /// <summary>Turns the series of sizes and fluxes into their means. A size stays its fluxes' integral.</summary>
    public void Apply(ref double terms, nint stride, int size, int fluxesEnd)
    {
        Weigh(ref Unsafe.Add(ref terms, Order * stride), stride, size);
        Weigh(ref Unsafe.Add(ref terms, (Order - 1) * stride + 2 * size), stride, fluxesEnd - 2 * size);
    }

    void Weigh(ref double terms, nint stride, int count)
    {
        for (int first = 0; first < count; first += Pack.Count)
        {
            (Pack present, nint at) = (PackExtensions.First(count - first), first);
            foreach (double share in kept)
            {
                terms.Pack(at) *= Vector.ConditionalSelect(present, new Pack(share), Pack.One);
                at += stride;
            }
        }
    }
}
