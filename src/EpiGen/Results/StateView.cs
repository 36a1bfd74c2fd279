using System.ComponentModel;
using System.Runtime.CompilerServices;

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

    /// <summary>An output without axes.</summary>
    public double Output(int member) => Source.Output(member)[0];

    /// <summary>A compartment or output over axes.</summary>
    public Elements Elements(int member)
    {
        ModelShape shape = Source.Shape;
        ReadOnlySpan<double> values = shape.Member(member).Kind == MemberKind.Output
            ? source.Output(member)
            : source.Compartments.Slice(shape.ColumnOf(member), shape.CountOf(member));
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

    /// <summary>The compartments, and after them whatever the source needs.</summary>
    public double[] Cells { get; protected set; } = [];

    public ReadOnlySpan<double> Compartments => Cells.AsSpan(0, Shape.FirstOutputColumn);

    /// <summary>Changes whenever the state does, which makes older views stale.</summary>
    public int Generation { get; protected set; }

    public abstract ReadOnlySpan<double> Output(int member);
}

/// <summary>A state that never changes, such as an equilibrium.</summary>
internal sealed class FixedState : StateSource
{
    /// <param name="layout">The model.</param>
    /// <param name="values">Its slots, after <see cref="ModelSystem.Observe"/>.</param>
    public FixedState(ModelLayout layout, ReadOnlySpan<double> values)
        : base(layout.Shape)
    {
        List<double> copied = [.. values[..layout.CompartmentCount]];
        foreach (int member in Shape.MembersOf(MemberKind.Output))
        {
            copied.AddRange(values.Slice(layout.SlotOf(member), Shape.CountOf(member)));
        }

        Cells = [.. copied];
    }

    public override ReadOnlySpan<double> Output(int member) => Cells.AsSpan(Shape.ColumnOf(member), Shape.CountOf(member));
}
