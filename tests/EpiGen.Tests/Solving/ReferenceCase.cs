using System.Text.Json;

namespace EpiGen.Tests.Solving;

/// <summary>A case of reference/trajectories.json.</summary>
internal sealed record ReferenceCase(string Name, IModel Model, double[] Times, Dictionary<string, double[]> Values)
{
    public static IReadOnlyDictionary<string, ReferenceCase> All { get; } = Load();

    /// <summary>The largest error as a share of what is allowed: a relative error, and a floor unless the case is about tiny values.</summary>
    public (double Share, string Where) Compare(Trajectory run, double relative)
    {
        bool isAboutTinyValues = Name.Contains("extinction", StringComparison.Ordinal) || Name.Contains("violent", StringComparison.Ordinal);
        double floor = isAboutTinyValues ? 0 : 1e-12 * Values.Values.SelectMany(column => column).Max();
        return Values
            .SelectMany(column => column.Value.Select((want, row) => (column.Key, want, row, got: run[column.Key][row])))
            .Select(cell => (
                cell.got >= 0 ? Math.Abs(cell.got - cell.want) / (relative * cell.want + floor) : double.PositiveInfinity,
                $"{cell.Key}({Times[cell.row]}) = {cell.got}, not {cell.want}"))
            .Max();
    }

    static Dictionary<string, ReferenceCase> Load()
    {
        using JsonDocument file = JsonDocument.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", "trajectories.json")));
        return file.RootElement.GetProperty("cases").EnumerateArray().Select(Read).ToDictionary(each => each.Name);
    }

    static ReferenceCase Read(JsonElement element)
    {
        string typeName = "Gallery." + element.GetProperty("model").GetString()!.Replace("-", "", StringComparison.Ordinal);
        var model = (IModel)Activator.CreateInstance(typeof(Gallery.Seir).Assembly.GetType(typeName, throwOnError: true, ignoreCase: true)!)!;
        foreach (JsonProperty setting in element.GetProperty("set").EnumerateObject())
        {
            int member = model.Info.Members.ToList().FindIndex(each => each.Name == setting.Name);
            model = model.WithValue(member, setting.Value.ValueKind == JsonValueKind.String ? Sojourn.Parse(setting.Value.GetString()!) : setting.Value.GetDouble());
        }

        return new(element.GetProperty("name").GetString()!, model, element.GetProperty("times").Deserialize<double[]>()!,
            element.GetProperty("values").Deserialize<Dictionary<string, double[]>>()!);
    }
}
