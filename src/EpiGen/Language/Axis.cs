using System.Collections;

namespace EpiGen;

/// <summary>The groups that an array runs over: <c>["young", "old"]</c> or <c>Axis.Of(3)</c>.</summary>
[CollectionBuilder(typeof(Axis), nameof(Of))]
public sealed class Axis : IReadOnlyList<string>, IEquatable<Axis>
{
    readonly string[] labels;

    Axis(string[] labels) => this.labels = labels;

    /// <summary>The number of groups.</summary>
    public int Count => labels.Length;

    /// <summary>The label of a group.</summary>
    public string this[int index] => labels[index];

    /// <summary>An axis whose labels are 0, 1, 2 and so on.</summary>
    public static Axis Of(int count)
    {
        CheckCount(count);
        return new([.. Enumerable.Range(0, count).Select(index => index.ToString(CultureInfo.InvariantCulture))]);
    }

    /// <summary>An axis with these labels, which must differ.</summary>
    public static Axis Of(params ReadOnlySpan<string> labels)
    {
        CheckCount(labels.Length);
        HashSet<string> seen = [];
        foreach (string label in labels)
        {
            if (string.IsNullOrWhiteSpace(label) || !seen.Add(label))
            {
                throw new ModelException($"An axis needs labels that differ and are not blank, but has '{label}'.");
            }
        }

        return new(labels.ToArray());
    }

    /// <summary>The sum of a term over the groups.</summary>
    public double Sum(Func<int, double> term)
    {
        ArgumentNullException.ThrowIfNull(term);
        double sum = 0;
        for (int index = 0; index < labels.Length; index++)
        {
            sum += term(index);
        }

        return sum;
    }

    /// <summary>The position of a label, or −1.</summary>
    public int IndexOf(string label) => Array.IndexOf(labels, label);

    /// <inheritdoc/>
    public bool Equals(Axis? other) =>
        ReferenceEquals(this, other) || (other is not null && labels.AsSpan().SequenceEqual(other.labels));

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Axis);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(labels.Length, labels[0]);

    /// <inheritdoc/>
    public override string ToString() => string.Join(",", labels);

    /// <inheritdoc/>
    public IEnumerator<string> GetEnumerator() => ((IEnumerable<string>)labels).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal int Find(string label) => IndexOf(label) is >= 0 and int index
        ? index
        : throw new ModelException($"The axis has no label '{label}'.{Spelling.Suggestion(label, labels)}");

    static void CheckCount(int count)
    {
        if (count is < 1 or > Limits.AxisSize)
        {
            throw new ModelException($"An axis needs from 1 to {Limits.AxisSize} groups, but has {count}.");
        }
    }
}
