using EpiGen.Analysis.Tests.Models;
using Gallery;

namespace EpiGen.Analysis.Tests;

/// <summary>Models that start far from their disease-free state, or reach it by way of thresholds.</summary>
public class DiseaseFreeTests
{
    [Theory, InlineData("never", 0), InlineData("exponential(3650)", 21.0 / 3671)]
    public void With_doses_for_all_nobody_is_left_without(string lasts, double between)
    {
        var analysis = new TwoDoses { Lasts = Sojourn.Parse(lasts) }.Analyze(Cancel);

        Near(1.75 * (0.1 + 0.4 * between), analysis.R0);
        Near(1.75, analysis.R0AtStart);
        Near(1e6, analysis.DiseaseFree!.Sizes.Values.Sum());
        Near(1, analysis.Elasticities["Beta"], 1e-6);
    }

    [Fact]
    public void Doses_go_round_at_the_pace_of_the_mean_waits() =>
        Near(1.75 * (0.1 + 0.4 * 21 / 421), R0.Of(new TwoDoses { Lasts = Sojourn.Gamma(400, 2) }));

    // 200 doses a day keep 734,200 protected: the old, and all but 25,800 of the adults.
    [Fact]
    public void With_too_few_doses_the_oldest_get_them()
    {
        var free = new TwoDoses { Lasts = Sojourn.Exponential(3650), Supply = 200 }.Analyze(Cancel).DiseaseFree!;

        Near([240_000, 25_800, 0], [free.State.S[0], free.State.S[1], free.State.S[2]]);
    }

    [Theory, InlineData("never"), InlineData("exponential(2000)"), InlineData("gamma(2000,3)")]
    public void A_campaign_ends_at_its_target(string lasts)
    {
        Rollout model = new() { Target = 600, Lasts = Sojourn.Parse(lasts) };
        var analysis = model.Analyze(Cancel);

        Near(3 * 0.46, analysis.R0, 1e-7);
        Near(0.6 * 0.46 - 0.2, analysis.GrowthRate, 1e-6);
        Assert.Equal(lasts == "never", analysis.DiseaseFree!.Sizes.ContainsKey("Doses"));
        Near(-3 * 0.54 / 1.38, analysis.Elasticities["Target"], 1e-5);
    }

    [Theory, InlineData("exponential(200)"), InlineData("gamma(200,2)"), InlineData("fixed(200)")]
    public void Doses_that_just_balance_waning_leave_nobody_without(string lasts) =>
        Near(0.6, R0.Of(new Supplied { Lasts = Sojourn.Parse(lasts) }));

    [Fact]
    public void Rough_steps_reach_a_limit_on_an_edge_but_none_beyond()
    {
        Near(0.6, Reproduction.Find(new Supplied(), null, mayRun: false, Cancel, out _));
        Assert.Null(Reproduction.Find(new Supplied { Supply = 500.01 }, null, mayRun: false, Cancel, out _));
    }

    // A dose protects for (1 − f̂(μ))/μ. Any change of births or deaths alone leaves no disease-free state.
    [Fact]
    public void An_ordinary_state_has_its_elasticities_beside_a_threshold()
    {
        var analysis = new Supplied { Supply = 2, Fertility = 4e-5, Mortality = 4e-5, Lasts = Sojourn.Gamma(3650, 3) }
            .Analyze(Cancel);
        double spared = 0.8 * 2 * (1 - Math.Pow(1 + 4e-5 * 3650 / 3, -3)) / 4e-5 / 1e5;

        Near(0.6 / 0.20004 * (1 - spared), analysis.R0);
        Near(-spared / (1 - spared), analysis.Elasticities["Supply"], 1e-5);
        Assert.Equal(["Supply", "Lasts.Mean"], analysis.Elasticities.Keys);
    }

    // From ln(S/990) = −Talk (1 − S/1000), with R0 in proportion to S.
    [Fact]
    public void A_limit_that_depends_on_the_path_has_the_elasticities_of_that_path()
    {
        var analysis = new Scare().Analyze(Cancel);
        double share = analysis.DiseaseFree!.State.S / 1000;

        Near(-2 * (1 - share) / (1 - 2 * share), analysis.Elasticities["Talk"], 1e-4);
    }

    [Fact]
    public void A_count_that_is_compared_only_with_infinity_accumulates() =>
        Near(3.0 / 11, new Budgeted { Budget = double.PositiveInfinity }.Analyze(Cancel).R0);

    [Fact]
    public void A_second_wave_is_followed_unless_the_infection_underflows_before_it()
    {
        Budgeted model = new() { Budget = 1e7 };
        var analysis = model.Analyze(Cancel);

        Near(93_989, new Budgeted().Analyze(Cancel).Outbreak!.FinalSize, 1e-5);
        Assert.Null(analysis.FinalState);
        Assert.Null(analysis.Outbreak);
        Assert.Contains(analysis.Notes, note => note.Contains("I fell below", StringComparison.Ordinal));
        Assert.Contains("I fell below", Assert.Single(
            model.EffectiveReproduction(until: 2e4, every: 1e4, cancellationToken: Cancel).Warnings),
            StringComparison.Ordinal);
    }

    [Fact]
    public void With_nobody_infected_the_final_state_is_the_unstable_one() =>
        Near(99_990, new Budgeted { I = 0 }.Analyze(Cancel).FinalState!.Value.S);

    [Fact]
    public void A_scan_follows_a_state_that_is_held() => Near(2000.0 / 2.7, Assert.Single(
        new Rollout { Target = 600, Lasts = Sojourn.Exponential(2000) }
            .Bifurcate("Target", 700, 780, null, Cancel).Points).Value);

    [Fact]
    public void The_final_state_is_held_as_a_run_is()
    {
        Rollout model = new() { Beta = 0.3, Target = 300, Lasts = Sojourn.Exponential(2000) };
        var final = model.Analyze(Cancel).FinalState!.Value;
        var run = model.Simulate(at: [1e5], options: Tight, cancellationToken: Cancel);

        Near([run.S[0], run.V[0], run.R[0]], [final.S, final.V, final.R], 1e-6);
    }

    [Fact]
    public void An_infection_that_differs_across_a_held_edge_has_no_R0()
    {
        var analysis = new Rollout { Target = 600, Relief = 1, Lasts = Sojourn.Exponential(2000) }.Analyze(Cancel);

        Assert.Null(analysis.R0);
        Assert.Contains(analysis.Notes, note => note.Contains("V < Target", StringComparison.Ordinal));
    }

    [Fact]
    public void A_limit_that_depends_on_the_path_meets_the_equation_of_final_size()
    {
        double spared = new Scare().Analyze(Cancel).DiseaseFree!.State.S;

        Near(990 * Math.Exp(-2 * (1000 - spared) / 1000), spared);
    }

    [Fact]
    public void Those_present_at_the_start_leave_as_their_wait_says() => Near(600 + 0.7 * 400, new Scare
    {
        S = 599,
        Alarmed = 0,
        Careful = 400,
        Care = Sojourn.FromSurvival(age => 0.3 + 0.7 * Math.Exp(-age / 50)),
    }.Analyze(Cancel).DiseaseFree!.State.S);

    [Fact]
    public void A_flow_that_drains_an_empty_compartment_leaves_no_state()
    {
        var analysis = new Scare { Emigration = 1 }.Analyze(Cancel);

        Assert.Null(analysis.DiseaseFree);
        Assert.Contains(analysis.Notes, note => note.Contains("Leaving", StringComparison.Ordinal));
    }

    [Fact]
    public void R0_at_the_start_is_given_only_where_it_differs()
    {
        var analysis = new Rollout().Analyze(Cancel);

        Near(0.3, analysis.R0);
        Near(3, analysis.R0AtStart);
        Assert.Null(new Seir().Analyze(Cancel).R0AtStart);
        Assert.Null(new Rollout { Target = 5 }.Analyze(Cancel).R0AtStart);
    }

    // Past the Hopf point the waves grow until the hosts fall below the size at which they can recover.
    [Fact]
    public void A_run_that_collapses_is_said_to_die_out() => Assert.Equal(AttractorKind.DiesOut,
        Assert.Single(new Allee().Bifurcate("Beta", 0.0012, 0.003, new() { Attractors = 1 }, Cancel).Attractors).Kind);

    [Fact]
    public void A_population_that_dies_out_anyway_has_an_outbreak_and_an_empty_final_state()
    {
        var analysis = new Scare { Alarmed = 0, S = 999, Mortality = 0.01 }.Analyze(Cancel);

        Near(3, analysis.R0AtStart);
        Assert.Equal(0, analysis.FinalState!.Value.S);
        Assert.InRange(analysis.Outbreak!.FinalSize, 850, 940);
    }

    [Fact]
    public void A_reservoir_that_is_filled_at_the_start_still_carries_the_infection()
    {
        Near(2.5, new Cholera().EffectiveReproduction(until: 1, cancellationToken: Cancel).Values[0], 1e-3);
        Assert.Null(new Cholera().Analyze(Cancel).R0AtStart);
    }

    [Fact]
    public void Progress_only_rises()
    {
        List<double> analysis = [], scan = [];
        Analyzer<AnyState>.Run(new Seir(), true, Cancel, analysis.Add);
        Bifurcations.Scanner.Run<AnyState>(
            new Hutchinson(), new("Rate", 1, 2), new() { Attractors = 2 }, Cancel, scan.Add);

        Assert.All([analysis, scan], shares =>
        {
            Assert.Equal(shares.Order(), shares);
            Assert.InRange(shares[0], 0, 0.2);
            Assert.InRange(shares[^1], 0.8, 1);
        });
    }
}
