using System.Numerics;
using System.Text.Json;
using EpiGen.Bifurcations;

namespace EpiGen.Analysis.Tests;

public class ReferenceTests
{
    // The references have 12 digits, and the worst error is 5e-12. A final state comes from a run, and is off by 1e-10.
    const double Within = 2e-11;
    const double WithinRun = 5e-10;

    public static TheoryData<string> Analyses => [.. ReferenceCases.Having(_ => true)];

    public static TheoryData<string> Scans =>
        [.. ReferenceCases.Having(each => each.TryGetProperty("bifurcate", out _))];

    [Theory, MemberData(nameof(Analyses))]
    public void An_analysis_agrees(string name)
    {
        JsonElement reference = ReferenceCases.Get(name), want = reference.GetProperty("analyze");
        ModelAnalysis<AnyState> got =
            Analyzer<AnyState>.Run(ReferenceCases.ModelOf(name), true, Cancel);

        Near(want.GetProperty("r0").GetDouble(), got.R0, Within);
        Near(got.R0!.Value, R0.Of(ReferenceCases.ModelOf(name)));
        Compare(want, "growthRate", got.GrowthRate);
        Assert.Equal(want.TryGetProperty("growthRate", out _), got.GrowthRate is not null);
        Compare(want.GetProperty("diseaseFree").GetProperty("state"), got.DiseaseFree!.Sizes);
        Assert.Equal(got.R0 < 1 ? Stability.Stable : Stability.Unstable, got.DiseaseFree.Stability);
        Assert.True(got.IsEndemicComplete);
        Assert.Equal(want.GetProperty("endemic").GetArrayLength(), got.Endemic.Count);
        foreach ((JsonElement expected, Equilibrium<AnyState> endemic) in want.GetProperty("endemic").EnumerateArray()
            .Zip(got.Endemic))
        {
            Compare(expected.GetProperty("state"), endemic.Sizes);
            Assert.Equal(expected.GetProperty("stable").GetBoolean() ? Stability.Stable : Stability.Unstable,
                endemic.Stability);
            if (expected.TryGetProperty("roots", out JsonElement roots))
            {
                Near(new Complex(roots[0].GetProperty("re").GetDouble(), roots[0].GetProperty("im").GetDouble()),
                    endemic.Roots[0], Within);
            }
        }

        if (want.TryGetProperty("finalState", out JsonElement final))
        {
            Assert.True(got.Final is not null, string.Join(" ", got.Notes));
            Compare(final, got.Final.Sizes, WithinRun);
        }

        Compare(reference, "endemicRadius", got.EndemicRadius);
        if (reference.TryGetProperty("certificate", out JsonElement certificate))
        {
            Compare(certificate, "margin", got.Certificate?.Margin);
        }
    }

    [Theory, MemberData(nameof(Scans))]
    public void A_scan_finds_every_bifurcation_and_no_other(string name)
    {
        JsonElement want = ReferenceCases.Get(name).GetProperty("bifurcate");
        ParameterRange range = new(want.GetProperty("vary").GetString()!, want.GetProperty("from").GetDouble(),
            want.GetProperty("to").GetDouble());
        BifurcationScan<AnyState> got = Scanner.Run<AnyState>(
            ReferenceCases.ModelOf(name), range, new() { Attractors = 0 }, Cancel);

        Assert.Empty(got.Notes);
        JsonElement[] points =
            [.. want.GetProperty("points").EnumerateArray().OrderBy(point => point.GetProperty("value").GetDouble())];
        Assert.Equal(points.Select(point => point.GetProperty("kind").GetString()),
            got.Points.Select(point => point.Kind.ToString().ToLowerInvariant()));
        foreach ((JsonElement expected, Bifurcation<AnyState> point) in points.Zip(got.Points))
        {
            Compare(expected, "value", point.Value);
            Compare(expected, "frequency", point.Frequency);
        }
    }

    static void Compare(JsonElement want, string key, double? got)
    {
        if (want.TryGetProperty(key, out JsonElement value))
        {
            Near(value.GetDouble(), got, Within);
        }
    }

    static void Compare(JsonElement want, IReadOnlyDictionary<string, double> got, double within = Within)
    {
        Assert.Equal(want.EnumerateObject().Select(size => size.Name), got.Keys);
        Assert.All(want.EnumerateObject(), size => Near(size.Value.GetDouble(), got[size.Name], within));
    }
}
