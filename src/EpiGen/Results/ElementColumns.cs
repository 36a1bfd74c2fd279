namespace EpiGen;

/// <summary>A member over axes through a run: for each element, a value at each time.</summary>
public readonly struct ElementColumns
{
    readonly Trajectory trajectory;
    readonly int member;

    internal ElementColumns(Trajectory trajectory, int member) => (this.trajectory, this.member) = (trajectory, member);

    /// <summary>The number of elements.</summary>
    public int Length => trajectory.Shape.CountOf(member);

    /// <summary>An element by its position on each axis.</summary>
    public ReadOnlySpan<double> this[params ReadOnlySpan<int> positions] =>
        trajectory.Column(member, new ElementIndex(trajectory.Shape, member).Of(positions));

    /// <summary>An element by its label on each axis.</summary>
    public ReadOnlySpan<double> this[params ReadOnlySpan<string> labels] =>
        trajectory.Column(member, new ElementIndex(trajectory.Shape, member).Of(labels));

    /// <summary>The total over all elements, at each time.</summary>
    public double[] Sum() => trajectory.Total(trajectory.Shape.ColumnsOf(member));
}
