using System.Text.Json;

namespace EpiGen.Tests.Solving;

/// <summary>A case of reference/trajectories.json.</summary>
internal sealed record ReferenceCase(string Name, IModel Model, double[] Times, Dictionary<string, double[]> Values)
{
    public static IReadOnlyDictionary<string, ReferenceCase> All { get; } =
        ReferenceFile.Cases("trajectories.json").ToDictionary(each => each.Key, each => Read(each.Key, each.Value));

    /// <summary>
    /// The largest error as a share of what is allowed: a relative error, and a floor unless the case is about tiny
    /// values.
    /// </summary>
    public (double Share, string Where) Compare(Trajectory run, double relative)
    {
        bool isAboutTinyValues = Name.Contains("extinction", StringComparison.Ordinal)
            || Name.Contains("violent", StringComparison.Ordinal);
        double floor = isAboutTinyValues ? 0 : 1e-12 * Values.Values.SelectMany(column => column).Max();
        return Values
            .SelectMany(column =>
                column.Value.Select((want, row) => (column.Key, want, row, got: run[column.Key][row])))
            .Select(cell => (
                cell.got >= 0
                    ? Math.Abs(cell.got - cell.want) / (relative * cell.want + floor)
                    : double.PositiveInfinity,
                $"{cell.Key}({Times[cell.row]}) = {cell.got}, not {cell.want}"))
            .Max();
    }

    static ReferenceCase Read(string name, JsonElement element) => new(
        name,
        ReferenceFile.ModelOf(element),
        element.GetProperty("times").Deserialize<double[]>()!,
        element.GetProperty("values").Deserialize<Dictionary<string, double[]>>()!);
}
