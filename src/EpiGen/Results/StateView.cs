namespace EpiGen.Contract;

/// <summary>What a generated state reads its numbers from.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct StateView
{
    readonly StateSource source;
    readonly int generation;

    internal StateView(StateSource source) => (this.source, generation) = (source, source.Generation);

    /// <summary>A compartment without axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Compartment(int member) => Source.Cells[Source.Shape.ColumnOf(member)];

    /// <summary>The first compartments, none of which has axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> First(int count) => Source.Cells.AsSpan(0, count);

    /// <summary>An output without axes.</summary>
    public double Output(int member) => Source.Output(member)[0];

    /// <summary>A compartment or output over axes.</summary>
    public Elements Elements(int member)
    {
        ModelShape shape = Source.Shape;
        ReadOnlySpan<double> values = shape.Member(member).Kind == MemberKind.Output
            ? source.Output(member)
            : source.Sizes(shape.ColumnOf(member), shape.CountOf(member));
        return new(values, new ElementIndex(shape, member));
    }

    StateSource Source
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => source?.Generation == generation ? source : throw Stale();
    }

    static InvalidOperationException Stale() => new(
        "The simulation has moved on since this state was taken. Read its arrays and outputs before advancing.");
}

/// <summary>Holds a state for views to read.</summary>
internal abstract class StateSource(ModelShape shape)
{
    public ModelShape Shape { get; protected set; } = shape;

    /// <summary>The compartments, and then whatever the source needs. Where all have axes, they may be stale.</summary>
    public double[] Cells { get; protected set; } = [];

    public ReadOnlySpan<double> Compartments => Sizes(0, Shape.FirstOutputColumn);

    /// <summary>Changes whenever the state does, which makes older views stale.</summary>
    public int Generation { get; protected set; }

    /// <summary>Neighbouring compartments.</summary>
    public virtual ReadOnlySpan<double> Sizes(int first, int count) => Cells.AsSpan(first, count);

    public abstract ReadOnlySpan<double> Output(int member);
}
