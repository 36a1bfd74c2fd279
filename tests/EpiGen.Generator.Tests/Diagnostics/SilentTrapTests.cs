using Microsoft.CodeAnalysis;

namespace EpiGen.Generator.Tests;

/// <summary>Forms that run, but not as they read. Members are added to the manual's model.</summary>
public sealed class SilentTrapTests
{
    const string Helpers = """
        [Axis] Axis Age => Axis.Of(2);
        [Compartment(nameof(Age))] public double[] X { get; init; } = [1, 2];
        double Old(double size) => History.Weighted(size, age => age > 3 ? 1 : 0);
        """;

    [Theory]
    [InlineData("""[Flow(From = "I")] double F => 0.1 * I + Old(I) / 2;""", true)]
    [InlineData("""[Flow(From = "I")] double F => I - Old(I);""", true)]
    [InlineData("""[Flow(From = "I")] double F => S > 5 ? Math.Min(Old(I), 10) : 0;""", true)]
    [InlineData("""[Flow(From = "S", To = "I")] double F => Beta * Old(S) * Old(I) / N;""", true)]
    [InlineData("""[Flow(From = "X")] double F(int i) => Age.Sum(j => Old(X[i]) * X[j]);""", true)]
    [InlineData("""[Flow(From = "X[0]")] double F => Old(X[0]);""", true)]
    [InlineData("""[Rate(From = "I")] double F => Old(I) / I;""", true)]
    [InlineData("""double Day => 5; [Pulse(From = "I", At = "Day")] double F => Old(I);""", true)]
    [InlineData("""[Flow(From = "I")] double F => Beta * I * Old(I) / N;""", false)]
    [InlineData("""[Flow(From = "I")] double F => Math.Min(I, 5) * (1 - Math.Exp(-Old(I)));""", false)]
    [InlineData("""[Rate(From = "I")] double F => Old(I) / N;""", false)]
    [InlineData("""[Flow(From = "I")] double F => Old(I) > 5 ? I : 0;""", false)]
    [InlineData("""[Flow(From = "X")] double F(int i) => X[i] * Age.Sum(j => Old(X[j]));""", false)]
    [InlineData("""[Flow(From = "S", To = "I")] double F => S * Old(I) / N;""", false)]
    [InlineData("""[Flow(To = "I")] double F => Old(I);""", false)]
    public void A_weighted_history_cannot_choose_who_leaves(string members, bool warns) =>
        Assert.Equal(warns, Warns("EPI4008", members));

    [Theory]
    [InlineData("[Output] double Y => Beta * Flow.Of(\"F\");", true)]
    [InlineData("[Output] double Y => Age.Sum(Part); double Part(int i) => Flow.Of(\"F\", i) / 2;", true)]
    [InlineData("[Flow(To = \"S\")] double Y => Flow.Of(\"F\");", true)]
    [InlineData("[Rate(From = \"S\")] double Y => I > 1 ? Flow.Of(\"F\") / N : 0;", true)]
    [InlineData("[Output] double Y => Flow.Of(\"F\");", false)]
    [InlineData("[Output] double Y => Flow.Of(\"F\") > 5 ? 1 : 0;", false)]
    [InlineData("[Output] double Y => 2 * Flow.Of(\"Infection\");", false)]
    [InlineData("[Flow(To = \"S\")] double Y => 2 * History.Delayed(Flow.Of(\"F\") / 3, Sojourn.Fixed(0));", false)]
    public void Jumps_are_lost_where_a_flow_is_scaled_or_summed(string use, bool warns) =>
        Assert.Equal(warns, Warns("EPI4009", """[Flow(From = "X")] Sojourn F(int i) => Sojourn.Fixed(2);""" + use));

    [Theory]
    [InlineData("""double Day => 5; [Pulse(To = "I", At = "Day")] double F => 1;""", true)]
    [InlineData("""[Flow(From = "I")] Sojourn F => Sojourn.FromHazard(age => age, maxAge: 2);""", true)]
    [InlineData("""[Flow(From = "I")] Sojourn F => Sojourn.FromHazard(age => age);""", false)]
    [InlineData("""[Flow(From = "I")] Sojourn F => Sojourn.Gamma(2, 3);""", false)]
    [InlineData("""[Flow(From = "I")] Sojourn F => Wait;""", true)]
    [InlineData("""[Flow(From = "E")] Sojourn F => Wait;""", false)]
    [InlineData("""[Flow(From = "E")] Sojourn F => Sojourn.Fixed(2);""", true)]
    [InlineData("""[Flow(From = "Empty")] Sojourn F => Sojourn.Fixed(2);""", false)]
    [InlineData("""
        [Flow(From = "Empty")] Sojourn F => Sojourn.Fixed(2);
        [Flow(From = "I", To = "Empty")] Sojourn G => Sojourn.Fixed(1);
        """, true)]
    [InlineData("""
        [Flow(From = "I")] Sojourn F => Sojourn.Fixed(2); [InitialAges("I")] double Ages(double age) => 1;
        """, false)]
    [InlineData("""
        [Flow(From = "I")] Sojourn G => Sojourn.Fixed(2);
        [Flow(To = "E")] double F => History.Delayed(Flow.Of("G"), Sojourn.Fixed(1));
        """, true)]
    [InlineData("""
        [Flow(From = "I")] Sojourn G => Sojourn.Fixed(2);
        [Flow(To = "E")] double F => History.Delayed(Flow.Of("G"), Sojourn.Gamma(2, 3));
        """, false)]
    public void Only_pulses_and_cohorts_in_fixed_waits_jump(string flow, bool warns) => Assert.Equal(
        warns,
        Warns("EPI4009", flow + """
            [Compartment] public double E { get; init; }
            [Compartment] double Empty => 0;
            [Parameter] public Sojourn Wait { get; init; } = Sojourn.Gamma(2, 3);
            [Output] double Y => 0.5 * Flow.Of("F");
            """));

    [Fact]
    public void The_form_that_the_warning_names_keeps_the_cohort()
    {
        IModel model = new Build(Manual.Entries["EPI4009"].Right).Load()[0];
        Trajectory run = new Runs.RunDriver(model, new()).Record([0, 4, 6], TestContext.Current.CancellationToken);
        Assert.True(run["Recovery"][2] > 10);
        Assert.Equal(0.3 * run["Recovery"][2], run["Report"][2], 1e-5);
    }

    static bool Warns(string id, string members)
    {
        Build build = new(Manual.Complete(Helpers + members));
        Assert.Empty(build.CompilerErrors);
        Assert.DoesNotContain(build.Diagnostics, found => found.Severity == DiagnosticSeverity.Error);
        return build.Diagnostics.Any(found => found.Id == id);
    }
}
