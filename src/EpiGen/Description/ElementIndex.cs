namespace EpiGen.Description;

/// <summary>Turns positions or labels on a member's axes into the number of an element.</summary>
internal readonly struct ElementIndex(ModelShape shape, int member)
{
    public int Of(ReadOnlySpan<int> positions)
    {
        CheckRank(positions.Length);
        int element = 0;
        for (int dimension = 0; dimension < positions.Length; dimension++)
        {
            int size = shape.AxisOf(member, dimension)!.Count;
            ArgumentOutOfRangeException.ThrowIfNegative(positions[dimension], nameof(positions));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(positions[dimension], size, nameof(positions));
            element = element * size + positions[dimension];
        }

        return element;
    }

    public int Of(ReadOnlySpan<string> labels)
    {
        CheckRank(labels.Length);
        int element = 0;
        for (int dimension = 0; dimension < labels.Length; dimension++)
        {
            Axis axis = shape.AxisOf(member, dimension)!;
            element = element * axis.Count + axis.Find(labels[dimension]);
        }

        return element;
    }

    void CheckRank(int given)
    {
        ModelMember declared = shape.Member(member);
        if (given != declared.Axes.Count)
        {
            throw new ModelException($"{declared.Name} takes {declared.Axes.Count} indices, but was given {given}.");
        }
    }
}
