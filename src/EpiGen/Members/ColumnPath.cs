using EpiGen.Contract;
using EpiGen.Description;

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
            member => member.Kind is MemberKind.Compartment or MemberKind.Output || member.IsTransfer,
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

        int[] positions = path.FindPositions(declared.Name, shape.AxesOf(member));
        return [shape.ColumnOf(member) + new ElementIndex(shape, member).Of(positions)];
    }
}
