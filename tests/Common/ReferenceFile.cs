using System.Text.Json;

namespace EpiGen.Tests;

/// <summary>Reads the files of the folder reference, whose cases each name a model of the gallery.</summary>
internal static class ReferenceFile
{
    public static Dictionary<string, JsonElement> Cases(string file) => JsonElement
        .Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", file)))
        .GetProperty("cases").EnumerateArray().ToDictionary(each => each.GetProperty("name").GetString()!);

    /// <summary>A case's model, with its settings.</summary>
    public static IModel ModelOf(JsonElement reference)
    {
        string name = reference.GetProperty("model").GetString()!.Replace("-", "", StringComparison.Ordinal);
        Type type = typeof(Gallery.Seir).Assembly.GetType($"Gallery.{name}", throwOnError: true, ignoreCase: true)!;
        var model = (IModel)Activator.CreateInstance(type)!;
        foreach (JsonProperty setting in reference.GetProperty("set").EnumerateObject())
        {
            model = setting.Value.ValueKind == JsonValueKind.Number
                ? model.With(setting.Name, setting.Value.GetDouble())
                : model.WithValue(
                    model.Info.Members.Index().First(member => member.Item.Name == setting.Name).Index,
                    Sojourn.Parse(setting.Value.GetString()!));
        }

        return model;
    }
}
