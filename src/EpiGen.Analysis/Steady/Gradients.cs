using System.Runtime.InteropServices;

namespace EpiGen.Steady;

/// <summary>
/// Every slot's derivatives by the inputs, without zeros. The chain rule is applied to a slot when it is first asked
/// for, since those of mixing groups are dense and often not wanted.
/// </summary>
internal sealed class Gradients(int slots)
{
    readonly List<Slope> slopes = [];
    readonly List<int> touched = [];
    readonly List<Partial> entries = [];
    readonly (int Start, int Count)[] ranges = new (int, int)[slots];
    readonly double[] sums = new double[slots];

    // A slot's entries are a list that runs backward from its last, which is −1 once they have been combined.
    readonly int[] lastEntries = new int[slots];
    int[] earlierEntries = [];

    public ReadOnlySpan<Slope> Of(int slot)
    {
        if (lastEntries[slot] >= 0)
        {
            Combine(slot);
        }

        return CollectionsMarshal.AsSpan(slopes).Slice(ranges[slot].Start, ranges[slot].Count);
    }

    public double Slope(int slot, int by)
    {
        foreach (Slope slope in Of(slot))
        {
            if (slope.By == by)
            {
                return slope.Value;
            }
        }

        return 0;
    }

    /// <summary>By some slots, the inputs. One that the model computes is cut off from what it reads.</summary>
    public void Reset(ReadOnlySpan<Partial> partials, ReadOnlySpan<int> inputs)
    {
        entries.Clear();
        entries.AddRange(partials);
        slopes.Clear();
        Array.Clear(ranges);
        Array.Fill(lastEntries, -1);
        earlierEntries = earlierEntries.Length < partials.Length ? new int[partials.Length] : earlierEntries;
        for (int entry = 0; entry < partials.Length; entry++)
        {
            (earlierEntries[entry], lastEntries[partials[entry].Slot]) = (lastEntries[partials[entry].Slot], entry);
        }

        foreach (int input in inputs)
        {
            (ranges[input], lastEntries[input]) = ((slopes.Count, 1), -1);
            slopes.Add(new(input, 1));
        }
    }

    void Combine(int slot)
    {
        // What the slot reads comes first, as all share the sums.
        int last = lastEntries[slot];
        lastEntries[slot] = -1;
        for (int entry = last; entry >= 0; entry = earlierEntries[entry])
        {
            _ = entries[entry].Value == 0 ? default : Of(entries[entry].By);
        }

        for (int entry = last; entry >= 0; entry = earlierEntries[entry])
        {
            (_, int by, double value) = entries[entry];
            if (value == 0)
            {
                continue;
            }

            foreach (Slope slope in Of(by))
            {
                if (sums[slope.By] == 0)
                {
                    touched.Add(slope.By);
                }

                sums[slope.By] += value * slope.Value;
            }
        }

        int start = slopes.Count;
        foreach (int input in touched)
        {
            if (sums[input] != 0)
            {
                slopes.Add(new(input, sums[input]));
                sums[input] = 0;
            }
        }

        ranges[slot] = (start, slopes.Count - start);
        touched.Clear();
    }
}
