using System.Text.Json;
using EpiGen.Tests;

namespace EpiGen.Analysis.Tests;

/// <summary>The cases of reference/analysis.json, which were computed from equations derived by hand.</summary>
internal static class ReferenceCases
{
    static readonly Dictionary<string, JsonElement> Cases = ReferenceFile.Cases("analysis.json");

    public static IEnumerable<string> Having(Func<JsonElement, bool> test) =>
        Cases.Keys.Where(name => test(Cases[name]));

    public static JsonElement Get(string name) => Cases[name];

    public static IModel ModelOf(string name) => ReferenceFile.ModelOf(Cases[name]);
}
