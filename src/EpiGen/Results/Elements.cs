namespace EpiGen;

/// <summary>A compartment or output over axes, at one time. It is valid until the simulation moves on.</summary>
public readonly ref struct Elements
{
    readonly ReadOnlySpan<double> values;
    readonly ElementIndex index;

    internal Elements(ReadOnlySpan<double> values, ElementIndex index)
    {
        this.values = values;
        this.index = index;
    }

    /// <summary>The number of elements.</summary>
    public int Length => values.Length;

    /// <summary>An element by its number, counted row by row.</summary>
    public double this[int element] => values[element];

    /// <summary>An element by its position on each axis.</summary>
    public double this[params ReadOnlySpan<int> positions] => values[index.Of(positions)];

    /// <summary>An element by its label on each axis.</summary>
    public double this[params ReadOnlySpan<string> labels] => values[index.Of(labels)];

    /// <summary>The elements, row by row.</summary>
    public static implicit operator ReadOnlySpan<double>(Elements elements) => elements.values;

    /// <summary>The total over all elements.</summary>
    public double Sum()
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>A copy of the elements, row by row.</summary>
    public double[] ToArray() => values.ToArray();

    /// <summary>Enumerates the elements, row by row.</summary>
    public ReadOnlySpan<double>.Enumerator GetEnumerator() => values.GetEnumerator();
}
