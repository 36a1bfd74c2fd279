namespace EpiGen.Contract;

/// <summary>A state that never changes, such as an equilibrium.</summary>
internal sealed class FixedState : StateSource
{
    /// <summary>Copies a model's slots, after <see cref="ModelSystem.Observe"/>.</summary>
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

    public override ReadOnlySpan<double> Output(int member) =>
        Cells.AsSpan(Shape.ColumnOf(member), Shape.CountOf(member));
}
