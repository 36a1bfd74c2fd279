namespace EpiGen;

/// <summary>
/// A run of any model, read by name. Compartments and outputs have their value at each time; a flow has the number
/// that it moved in the interval that ends at each time. Every generated run converts to this.
/// </summary>
public readonly struct Trajectory
{
    readonly TrajectoryBuffer buffer;
    readonly int generation;

    internal Trajectory(TrajectoryBuffer buffer) => (this.buffer, generation) = (buffer, buffer.Generation);

    /// <summary>The time of each row.</summary>
    public ReadOnlySpan<double> Times => Buffer.Times;

    /// <summary>The columns, such as <c>S</c> and <c>I[core]</c>: compartments, outputs, then flows.</summary>
    public IReadOnlyList<string> Names => Shape.ColumnNames;

    /// <summary>What may make its values wrong, such as an infection that fell too low to follow.</summary>
    public IReadOnlyList<string> Warnings => Buffer.Warnings;

    internal ModelShape Shape => Buffer.Shape;

    TrajectoryBuffer Buffer => buffer?.Generation == generation
        ? buffer
        : throw new InvalidOperationException(
            "A run of an ensemble is valid only inside the callback. Copy what you need there.");

    /// <summary>A column by one of <see cref="Names"/>.</summary>
    public ReadOnlySpan<double> this[string name] => Shape.ColumnOf(name) is >= 0 and int column
        ? this[column]
        : throw new ModelException($"{Shape.Info.Name} has no column '{name}'.{Spelling.Suggestion(name, Names)}");

    internal ReadOnlySpan<double> this[int column] => Buffer.Finished(column);

    /// <summary>A column by its member's place in the model.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public ReadOnlySpan<double> Column(int member, int element = 0) => this[Shape.ColumnOf(member) + element];

    /// <summary>The columns of a member over axes.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public ElementColumns Columns(int member) => new(this, member);

    internal double[] Total(IEnumerable<int> columns) => Total(columns.Select(column => (column, 1.0)));

    /// <summary>A weighted sum of columns, row by row.</summary>
    internal double[] Total(IEnumerable<(int Column, double Weight)> terms)
    {
        double[] total = new double[Times.Length];
        foreach ((int column, double weight) in terms)
        {
            ReadOnlySpan<double> values = this[column];
            for (int row = 0; row < total.Length; row++)
            {
                total[row] += weight * values[row];
            }
        }

        return total;
    }
}
