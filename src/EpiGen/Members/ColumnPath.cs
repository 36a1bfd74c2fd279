using EpiGen.Contract;

namespace EpiGen;

/// <summary>Finds the columns of a result by name.</summary>
internal static class ColumnPath
{
    /// <summary>The column of <c>Infection</c> or <c>I[core]</c>, or those of all elements of <c>I</c>.</summary>
    public static int[] Resolve(ModelShape shape, string text)
    {
        PathText path = PathText.Parse(text);
        int member = path.FindMember(
            shape.Info,
            member => member.Kind is MemberKind.Compartment or MemberKind.Output || member.Transfers.Count > 0,
            member => $"{member.Name} is not a result. Name a compartment, a flow or an output.");
        ModelMember declared = shape.Member(member);
        if (path.Part is not null)
        {
            throw new ModelException($"{declared.Name} is a plain column. Leave out '.{path.Part}'.");
        }

        if (path.Labels is null)
        {
            return [.. Enumerable.Range(shape.ColumnOf(member), shape.CountOf(member))];
        }

        Axis[] axes = [.. Enumerable.Range(0, declared.Axes.Count).Select(dimension => shape.AxisOf(member, dimension)!)];
        return [shape.ColumnOf(member) + new ElementIndex(shape, member).Of(path.FindPositions(declared.Name, axes))];
    }
}
