using System.Globalization;
using EpiGen.Contract;
using Microsoft.CodeAnalysis;

namespace EpiGen.Generator.Tests;

public sealed class PipelineTests
{
    const string Caller = """
        [Model] public partial class Decay
        {
            [Compartment] public double I { get; init; } = 1;
            [Flow(From = nameof(I))] double Loss => Shared.Scale(I);
        }
        """;

    const string Helper = "static class Shared { public static double Scale(double x) => 2 * x; }";

    [Theory]
    [InlineData("Seir")]
    [InlineData("Interventions")]
    [InlineData("AgeGroups")]
    [InlineData("InfectionAgeSis")]
    public void Generated_code_matches_its_snapshot(string model) =>
        Snapshot.Match(model, Assert.Single(new Build(Build.GallerySource(model)).Files));

    [Fact]
    public void An_unrelated_edit_regenerates_nothing_and_an_edited_helper_does()
    {
        static IncrementalStepRunReason Reason(Build build) =>
            build.Driver.GetRunResult().Results[0].TrackedSteps["Files"].Single().Outputs.Single().Reason;

        Build first = new(Caller, Helper, "class Other;");
        Assert.Contains(Reason(first.Edit(2, "class Other { int x; }")), Unchanged);
        Assert.Contains(Reason(first.Edit(0, "// A comment.\n" + Caller)), Unchanged);
        Assert.Equal(IncrementalStepRunReason.Modified, Reason(first.Edit(1, Helper.Replace('2', '3'))));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void The_locale_changes_nothing(string locale)
    {
        string[] sources =
        [
            Build.GallerySource("Interventions"),
            Build.GallerySource("StagedSeirs"),
            Caller.Replace("Loss => Shared.Scale(I)", "isolation => -1.5e-7 * I * -2", StringComparison.Ordinal),
        ];
        string[] expected = new Build(sources).Files;
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(locale);
            Assert.Equal(expected, new Build(sources).Files);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Models_whose_names_differ_only_in_case_both_compile() => Assert.Equal(
        2, new Build(Caller, Caller.Replace("Decay", "DECAY", StringComparison.Ordinal), Helper).Load().Length);

    [Fact]
    public void A_broken_model_hides_no_other_and_its_callers_compile()
    {
        const string Broken = """
            [Model] public partial class Broken
            {
                [Compartment] public double I { get; init; } = 1;
                [Flow(From = "J")] double Loss => Math.Floor(I);
                static double Use() => new Broken().Simulate(until: 1, every: 1).Loss[0] + new Broken().Start().State.I;
            }
            """;
        Build build = new(Broken, Caller, Helper);
        Assert.Equal("EPI1004", Assert.Single(build.Diagnostics).Id);
        Assert.Empty(build.CompilerErrors);
        Assert.Contains(build.Files, file => file.Contains("atLoss", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("{0} * {0} / (1 + {0})", "I")]
    [InlineData("{0} > 1 ? {0} / 2 : {0} + Beta", "I")]
    [InlineData("Beta > 1 ? Math.Sin({0}) : {0} * {0}", "T")]
    [InlineData("Beta > {1} ? 2 * {0} : 1 + {0}", "List[0]")]
    [InlineData("(Beta > {1} ? {0} : 0) + (Beta < {1} ? {0} : 1)", "List[0] * I")]
    [InlineData("(T > 1 ? {0} : 0) + (T > 2 ? {0} : 1)", "T")]
    [InlineData("Age.Sum(j => {0} * X[j]) + {0}", "I")]
    public void Code_grows_in_proportion_to_helpers_that_nest_and_share(string step, string first)
    {
        int Size(int depth)
        {
            IEnumerable<string> helpers = Enumerable.Range(1, depth).Select(level =>
                $"double H{level} => {string.Format(CultureInfo.InvariantCulture, step, $"H{level - 1}", level)};");
            Build build = new($$"""
                [Model] partial class Deep
                {
                    [Time] double T => 0;
                    [Axis] Axis Age => Axis.Of(1);
                    [Compartment] double I => 1;
                    [Compartment(nameof(Age))] double[] X => [1];
                    [Parameter] double Beta => 1;
                    [Parameter] double[] List => [1];
                    [Flow(To = nameof(I))] double Entry => H{{depth}};
                    double H0 => {{first}};
                    {{string.Concat(helpers)}}
                }
                """);
            Assert.DoesNotContain(build.Diagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
            return build.Files[0].Length;
        }

        Assert.InRange(Size(40), 0, 2.5 * Size(20));
    }

    [Fact]
    public void A_total_that_many_flows_share_has_its_derivatives_once()
    {
        const int Count = 200;
        IEnumerable<int> all = Enumerable.Range(0, Count);
        IEnumerable<string> members = all.Select(k => $"[Compartment] double C{k} => 1; "
            + $"[Flow(From = \"C{k}\", To = \"C{(k + 1) % Count}\")] double F{k} => C{k} * C0 / N;");
        Point point = new(new Build($$"""
            [Model] partial class Ring
            {
                double N => {{string.Join(" + ", all.Select(k => $"C{k}"))}};
                {{string.Concat(members)}}
            }
            """).Load()[0]);
        Partials partials = new();
        point.Bound.Differentiate(point.Values, partials);
        Assert.InRange(partials.Entries.Length, Count, 6 * Count);
        Oracle.MatchesPlainCSharp(point);
    }

    static IncrementalStepRunReason[] Unchanged =>
        [IncrementalStepRunReason.Cached, IncrementalStepRunReason.Unchanged];
}
