using System.Numerics;
using EpiGen.Analysis.Tests.Models;
using EpiGen.Transforms;
using Gallery;

namespace EpiGen.Analysis.Tests;

/// <summary>Waits of every family, from nearly fixed to very heavy, and in any unit of time.</summary>
public class ExtremeWaitTests
{
    static readonly double[] Units = [1e-100, 1e-6, 1, 3e7, 1e100];

    public static TheoryData<string, double> Narrow => new(
        from family in (string[])["gamma", "lognormal", "weibull", "uniform", "histogram", "survival", "hazard"]
        from spread in (double[])[3e-2, 1e-3, 1e-4, 2e-6, 1e-9, 1e-12, 1e-15]
        where spread > 1e-6 || family is "lognormal" or "uniform" or "histogram"
        select (family, spread));

    public static TheoryData<string> Heavy =>
    [
        "lognormal(4,40)", "lognormal(4,4e4)", "lognormal(4,4e11)", "weibull(4,0.3)", "weibull(4,0.08)",
        "weibull(4,0.02)", "gamma(4,0.01)", "gamma(4,0.0001)", "histogram([0,1,1e14],[1,1e-13])",
    ];

    // By the expansion about the mean, ln f̂(s) = −s mean + (s sd)²/2, to within the skewness times (s sd)³/6.
    [Theory, MemberData(nameof(Narrow))]
    public void A_narrow_wait_has_its_mean_and_tends_to_the_fixed_wait(string family, double spread) =>
        Assert.All(family is "survival" or "hazard" ? [1e-3, 1, 1e3] : Units, unit =>
    {
        Sojourn wait = Wait(family, 4 * unit, spread);
        KernelStore store = new();
        Race race = new([wait]);

        Near(4 * unit, store.Survival(race).At(0.0), 1e-10);
        Assert.All((Complex[])[0, 0.3, new(0, 1), new(2, 3)], s => Near(
            Complex.Exp(-4 * s + Complex.Pow(s * (4 * spread), 2) / 2), store.Exit(race, 0).At(s / unit),
            1e-10 + Math.Pow(4 * spread * s.Magnitude, 3)));
    });

    [Theory, MemberData(nameof(Narrow))]
    public void A_narrow_wait_wins_a_race_as_often_as_the_fixed_wait(string family, double spread)
    {
        var rival = Sojourn.Weibull(5, 1.5);
        Race race = new([Wait(family, 4, spread), rival]);

        Near(rival.Survival(4), new KernelStore().Exit(race, 0).At(0.0), 1e-10 + spread * spread);
    }

    [Theory, MemberData(nameof(Heavy))]
    public void A_heavy_wait_has_its_mass_and_its_mean(string text) => Assert.All(Units, unit =>
    {
        var wait = Sojourn.Parse(text);
        wait = text.StartsWith("lognormal", StringComparison.Ordinal)
            ? Sojourn.LogNormal(unit * wait.Mean, unit * wait.StandardDeviation)
            : wait.WithParameter("Mean", unit * wait.Mean);
        KernelStore store = new();

        Near(wait.Mean, store.Survival(new([wait])).At(0.0), 1e-11);
        Near(1, store.Exit(new([wait]), 0).At(0.0), 1e-11);
    });

    // The roots of the equation of Euler and Lotka, by mpmath's quadrature.
    [Theory, InlineData("lognormal(10,1e4)", 0.32185675719468181), InlineData("weibull(10,0.1)", 0.36267081435815150)]
    public void A_heavy_latent_period_gives_the_growth_rate_of_its_transform(string wait, double rate) => Near(
        rate, Analyzer<AnyState>.Run(new Seir { Latent = Sojourn.Parse(wait) }, false, Cancel).GrowthRate, 1e-11);

    // Weibull waits of one shape race as one, and each wins in proportion to its mean to the power −shape.
    [Theory, InlineData(0.05), InlineData(0.2), InlineData(300), InlineData(1e5)]
    public void Two_extreme_waits_share_a_race_as_their_hazards_do(double shape)
    {
        double later = 4 * Math.Pow(2, 1 / shape);
        Race race = new([Sojourn.Weibull(4, shape), Sojourn.Weibull(later, shape)]);
        KernelStore store = new();

        Near(2.0 / 3, store.Exit(race, 0).At(0.0), 1e-10);
        Near(4 * Math.Pow(1.5, -1 / shape), store.Survival(race).At(0.0), 1e-10);
    }

    [Theory, InlineData(1.2), InlineData(1.5), InlineData(3)]
    public void A_tail_that_falls_as_a_power_has_its_mean(double power) => Near(0.5 / (power - 1),
        new Seir { Infectious = Sojourn.FromSurvival(age => Math.Pow(1 + age, -power)) }.Analyze(Cancel).R0, 1e-7);

    [Fact]
    public void A_race_that_doubles_cannot_resolve_is_an_error()
    {
        // Most of both waits ends before the age of 1e-308.
        Race race = new([Sojourn.Gamma(4, 1e-4), Sojourn.Gamma(5, 1e-4)]);

        Mentions(Assert.Throws<ComputationException>(() => new KernelStore().Survival(race)), "gamma(4,", "mass");
    }

    [Theory, InlineData(0.04), InlineData(0.004), InlineData(4e-6)]
    public void A_narrow_wait_gives_the_R0_and_the_endemic_state_of_its_mean(double sd)
    {
        Near(2.5, R0.Of(new Seir { Latent = Sojourn.LogNormal(4, sd) }), 1e-11);
        Near(2.0 / 33,
            new TemporaryImmunity { Immunity = Sojourn.LogNormal(10, sd) }.Analyze(Cancel).Endemic[0].State.I, 1e-11);
        Near(2, R0.Of(new Renewal { Generation = Sojourn.LogNormal(6, sd) }), 1e-9);
    }

    [Theory, InlineData(0.3), InlineData(0.02), InlineData(0.001)]
    public void A_narrow_bell_in_an_age_weight_is_not_stepped_over(double width)
    {
        Near(2 * Math.Exp(-0.43 + width * width / 200), R0.Of(new Burst { Width = width }), 1e-10);
        Near(2, R0.Of(new Burst { Width = width, Period = Sojourn.Never }), 1e-10);
    }

    [Theory, InlineData(0.05, 1), InlineData(0.005, 1), InlineData(0.005, 1000)]
    public void Nor_is_a_bell_that_stands_on_a_base(double width, double level) => Near(
        2 * Math.Exp(-0.43 + width * width / 200),
        R0.Of(new Burst { Width = width, Base = level }) - 20 * level);

    [Theory, InlineData(3e-4, 0), InlineData(2e-3, 0.05), InlineData(1e-6, 0), InlineData(1e-6, 1)]
    public void A_bell_with_a_known_centre_is_seen_at_any_width(double width, double level) => Near(
        10 * level + 2 * Math.Exp(-0.73 + width * width / 200),
        R0.Of(new Spike { Width = width, Base = level }));

    [Fact]
    public void A_tail_that_is_out_of_reach_is_named_as_the_reason() => Assert.Contains(
        new Burst { Base = 1, Period = Sojourn.FromSurvival(age => Math.Pow(1 + age / 3, -1.05)) }
            .Analyze(Cancel).Notes,
        note => note.Contains("too long a tail", StringComparison.Ordinal));

    [Fact]
    public void A_weight_that_has_no_value_at_some_age_is_refused() => Mentions(
        Assert.Throws<ModelException>(() => new Burst { Width = 3, Last = 6 }.Analyze(Cancel)), "Infection", "NaN");

    static Sojourn Wait(string family, double mean, double spread)
    {
        double sd = spread * mean, half = Math.Sqrt(3) * sd;
        Sojourn smooth = Sojourn.LogNormal(mean, sd);
        return family switch
        {
            "uniform" => Sojourn.Uniform(mean - half, mean + half),
            "histogram" => Sojourn.Histogram([0, mean - half, mean, mean + half], [0, 1, 1]),
            "survival" => Sojourn.FromSurvival(smooth.Survival),
            "hazard" => Sojourn.FromHazard(age => Logistic(age, sd * Math.Sqrt(3) / Math.PI)),
            _ => Sojourn.Parse(Text.Of($"{family}(mean={mean},sd={sd})")),
        };

        double Logistic(double age, double width) => 1 / (width * (1 + Math.Exp((mean - age) / width)));
    }
}
