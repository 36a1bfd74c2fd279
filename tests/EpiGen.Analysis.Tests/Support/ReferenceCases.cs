using System.Globalization;
using System.Text.Json;
using Gallery;

namespace EpiGen.Analysis.Tests;

/// <summary>The cases of reference/analysis.json, which were computed from equations derived by hand.</summary>
internal static class ReferenceCases
{
    static readonly Dictionary<string, JsonElement> Cases = JsonDocument
        .Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", "analysis.json")))
        .RootElement.GetProperty("cases").EnumerateArray().ToDictionary(each => each.GetProperty("name").GetString()!);

    public static IEnumerable<string> Having(Func<JsonElement, bool> test) => Cases.Keys.Where(name => test(Cases[name]));

    public static JsonElement Get(string name) => Cases[name];

    public static IModel ModelOf(string name)
    {
        string wanted = Cases[name].GetProperty("model").GetString()!.Replace("-", "", StringComparison.Ordinal);
        var model = (IModel)Activator.CreateInstance(typeof(Sis).Assembly.GetType($"Gallery.{wanted}", true,
            ignoreCase: true)!)!;
        foreach (JsonProperty setting in Cases[name].GetProperty("set").EnumerateObject())
        {
            string text = setting.Value.ToString();
            model = setting.Value.ValueKind == JsonValueKind.Number
                ? model.With(setting.Name, double.Parse(text, CultureInfo.InvariantCulture))
                : model.WithValue(model.Info.Members.Index().First(member => member.Item.Name == setting.Name).Index,
                    Sojourn.Parse(text));
        }

        return model;
    }
}
