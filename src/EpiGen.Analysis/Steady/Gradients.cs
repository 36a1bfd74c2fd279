using System.Runtime.InteropServices;

namespace EpiGen.Steady;

/// <summary>A derivative by one slot or stock.</summary>
internal readonly record struct Slope(int By, double Value);

/// <summary>Every slot's derivatives by the inputs, without zeros: the chain rule on all partials at once.</summary>
internal sealed class Gradients(int slots)
{
    readonly List<Slope> slopes = [];
    readonly List<int> touched = [];
    readonly (int Start, int Count)[] ranges = new (int, int)[slots];
    readonly double[] sums = new double[slots];
    readonly int[] lastEntries = new int[slots];
    int[] earlierEntries = [];

    public ReadOnlySpan<Slope> Of(int slot) =>
        CollectionsMarshal.AsSpan(slopes).Slice(ranges[slot].Start, ranges[slot].Count);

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
    public void Compute(ReadOnlySpan<Partial> entries, ReadOnlySpan<int> inputs)
    {
        slopes.Clear();
        Array.Clear(ranges);
        Array.Fill(lastEntries, -1);
        earlierEntries = earlierEntries.Length < entries.Length ? new int[entries.Length] : earlierEntries;
        for (int entry = 0; entry < entries.Length; entry++)
        {
            (earlierEntries[entry], lastEntries[entries[entry].Slot]) = (lastEntries[entries[entry].Slot], entry);
        }

        foreach (int input in inputs)
        {
            (ranges[input], lastEntries[input]) = ((slopes.Count, 1), -1);
            slopes.Add(new(input, 1));
        }

        for (int entry = 0; entry < entries.Length; entry++)
        {
            if (lastEntries[entries[entry].Slot] == entry)
            {
                Combine(entries, entry);
            }
        }
    }

    void Combine(ReadOnlySpan<Partial> entries, int last)
    {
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

        ranges[entries[last].Slot] = (start, slopes.Count - start);
        touched.Clear();
    }
}
