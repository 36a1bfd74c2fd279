using EpiGen.Cli.Commands;
using EpiGen.Cli.Settings;

namespace EpiGen.Cli.Simulate;

/// <summary>The flag that chooses the columns of a result.</summary>
internal sealed class ShowFlag
{
    public Option<string[]> Option { get; } = Flag.Repeated(
        "--show", "S,I,Infection", "The compartments, outputs and flows to show. By default, all but the flows.");

    public int[] ReadColumns(VerbContext context, ModelShape shape)
    {
        string[] lists = context.Values(Option);
        if (lists.Length == 0)
        {
            int count = shape.MembersOf(MemberKind.Compartment).Concat(shape.MembersOf(MemberKind.Output))
                .Sum(shape.CountOf);
            return [.. Enumerable.Range(0, count)];
        }

        int[] columns = [.. lists.SelectMany(list => ArgumentText.List(list))
            .SelectMany(name => shape.FindColumns(name)).Distinct()];
        return columns.Length > 0 ? columns : throw new ModelException("--show needs a name, such as --show I.");
    }
}
