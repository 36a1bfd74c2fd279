using System.Numerics;
using System.Text.Json;

namespace EpiGen.Analysis.Tests;

public class ReferenceTests
{
    const double Within = 1e-6;

    public static TheoryData<string> Analyses => [.. ReferenceCases.Having(_ => true)];

    [Theory, MemberData(nameof(Analyses))]
    public void An_analysis_agrees(string name)
    {
        JsonElement reference = ReferenceCases.Get(name), want = reference.GetProperty("analyze");
        ModelAnalysis<AnyState> got = Analyzer<AnyState>.Run(ReferenceCases.ModelOf(name), true, TestContext.Current.CancellationToken);

        Near.Equal(want.GetProperty("r0").GetDouble(), got.R0, Within);
        Near.Equal(got.R0!.Value, Reproduction.R0(ReferenceCases.ModelOf(name)));
        Compare(want, "growthRate", got.GrowthRate);
        Assert.Equal(want.TryGetProperty("growthRate", out _), got.GrowthRate is not null);
        Compare(want.GetProperty("diseaseFree").GetProperty("state"), got.DiseaseFree!.Sizes);
        Assert.Equal(got.R0 < 1 ? Stability.Stable : Stability.Unstable, got.DiseaseFree.Stability);
        Assert.True(got.IsEndemicComplete);
        Assert.Equal(want.GetProperty("endemic").GetArrayLength(), got.Endemic.Count);
        foreach ((JsonElement expected, Equilibrium<AnyState> endemic) in want.GetProperty("endemic").EnumerateArray().Zip(got.Endemic))
        {
            Compare(expected.GetProperty("state"), endemic.Sizes);
            Assert.Equal(expected.GetProperty("stable").GetBoolean() ? Stability.Stable : Stability.Unstable, endemic.Stability);
            if (expected.TryGetProperty("roots", out JsonElement roots))
            {
                Near.Equal(new Complex(roots[0].GetProperty("re").GetDouble(), roots[0].GetProperty("im").GetDouble()), endemic.Roots[0], Within);
            }
        }

        if (want.TryGetProperty("finalState", out JsonElement final))
        {
            Assert.True(got.Final is not null, string.Join(" ", got.Notes));
            Compare(final, got.Final.Sizes);
        }

        Compare(reference, "endemicRadius", got.EndemicRadius);
        if (reference.TryGetProperty("certificate", out JsonElement certificate))
        {
            Compare(certificate, "margin", got.Certificate?.Margin);
        }
    }

    static void Compare(JsonElement want, string key, double? got)
    {
        if (want.TryGetProperty(key, out JsonElement value))
        {
            Near.Equal(value.GetDouble(), got, Within);
        }
    }

    static void Compare(JsonElement want, IReadOnlyDictionary<string, double> got)
    {
        double floor = 1e-9 * Math.Max(1, want.EnumerateObject().Max(size => size.Value.GetDouble()));
        Assert.Equal(want.EnumerateObject().Select(size => size.Name), got.Keys);
        Assert.All(want.EnumerateObject(), size => Near.Equal(size.Value.GetDouble(), got[size.Name], Within, floor));
    }
}
