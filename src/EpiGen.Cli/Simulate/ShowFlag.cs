namespace EpiGen.Cli.Simulate;

/// <summary>The flag that chooses the columns of a result.</summary>
internal sealed class ShowFlag
{
    public Option<string[]> Option { get; } = Flag.Repeated(
        "--show", "S,I,Infection", "The compartments, outputs and flows to show. By default, all but the flows.");

    public int[] ReadColumns(VerbContext context, ModelShape shape)
    {
        int[] columns = context.Has(Option)
            ? [.. context.Items(Option).SelectMany(shape.FindColumns).Distinct()]
            : [.. Enumerable.Range(0, shape.FirstFlowColumn)];
        return columns.Length > 0 ? columns : throw new ModelException("--show needs a name, such as --show I.");
    }
}
