using System.Numerics;
using EpiGen.Analysis.Tests.Models;
using Gallery;

namespace EpiGen.Analysis.Tests;

public class EquilibriumTests
{
    public static readonly FatalLongPeriod Backward = new()
    {
        Half = 50,
        Period = Sojourn.Gamma(2, 0.1),
        Crowding = 1e9,
        Mu = 0.02,
        Birth = 0.22,
        Competition = 0.0002,
        Lambda = 1.414,
    };

    [Fact]
    public void Both_states_of_a_backward_bifurcation_are_found_below_threshold()
    {
        var analysis = Backward.Analyze(Cancel);

        Near(0.94993, analysis.R0, 1e-5);
        Assert.Equal([(62.02, 16.782), (822.77, 19.868)],
            analysis.Endemic.Select(each => (Math.Round(each.State.S, 2), Math.Round(each.State.I, 3))));
        Assert.All(analysis.Endemic, each => Assert.Equal(Stability.Unstable, each.Stability));
        Assert.Null(analysis.FinalState);
    }

    [Fact]
    public void Above_threshold_there_may_be_no_endemic_state_and_no_survivor()
    {
        var analysis = new FatalLongPeriod { Half = 0, Lambda = 2 }.Analyze(Cancel);

        Near(2.528, analysis.R0, 1e-3);
        Assert.True(analysis.IsEndemicComplete);
        Assert.Empty(analysis.Endemic);
        Assert.Equal(0, analysis.FinalState!.Value.S);
    }

    [Fact]
    public void Each_strain_has_a_state_of_its_own_beside_the_one_they_share()
    {
        var analysis = new TwoStrains().Analyze(Cancel);

        Assert.Equal(3, analysis.Endemic.Count);
        Near(1 / 3.0, analysis.Endemic[0].State.B);
        Assert.Equal(0, analysis.Endemic[0].State.A);
        Near(0.75, analysis.Endemic[2].State.A);
        Near(1 / 7.0, analysis.Endemic[1].State.B);
        Assert.Equal([false, true, false], analysis.Endemic.Select(each => each.IsStable));
        Near(new Complex(0.125, 0), analysis.Endemic[2].Roots[0]);
    }

    [Fact]
    public void Without_a_niche_the_stronger_strain_excludes_the_other()
    {
        var analysis = new TwoStrains { Takeover = 0 }.Analyze(Cancel);

        Assert.True(analysis.IsEndemicComplete);
        Assert.Equal([false, true], analysis.Endemic.Select(each => each.IsStable));
    }

    [Fact]
    public void Equal_strains_are_not_called_stable() => Assert.All(
        new TwoStrains { Takeover = 0, BetaB = 4 }.Analyze(Cancel).Endemic, each =>
            Assert.Equal(Stability.Marginal, each.Stability));

    [Fact]
    public void Strains_with_cross_immunity_coexist()
    {
        var analysis = new CrossImmunity().Analyze(Cancel);

        Assert.Equal([1, 1, 4],
            analysis.Endemic.Select(each => each.Sizes.Count(size => size.Key[0] is 'I' or 'J' && size.Value > 0)));
        Assert.All(analysis.Endemic, each => Near(100_000, each.Sizes.Values.Sum()));
        Assert.All(analysis.Endemic.Take(2), each => Assert.Equal(1, each.UnstableRoots));
    }

    [Theory, InlineData(1e3), InlineData(1e9)]
    public void A_few_beds_make_a_second_stable_state_in_any_population(double population)
    {
        var analysis = new Rationed { Population = population }.Analyze(Cancel);
        double root = Math.Sqrt(1 - 160 / population);

        Assert.True(analysis.DiseaseFree!.IsStable);
        Assert.Equal([false, true], analysis.Endemic.Select(each => each.IsStable));
        Near(40 / (1 + root), analysis.Endemic[0].State.I);
        Near(population * (1 + root) / 4, analysis.Endemic[1].State.I);
    }

    [Fact]
    public void Each_side_of_a_switch_has_the_states_that_agree_with_it()
    {
        var analysis = new Switching().Analyze(Cancel);

        Near(1.25, analysis.R0);
        Assert.Equal([(0.2, 0), (0.75, 0.3)],
            analysis.Endemic.Select(each => (Math.Round(each.State.I, 9), Math.Round(each.State.Queue, 9))));
        Assert.All(analysis.Endemic, each => Assert.True(each.IsStable));
    }

    [Fact]
    public void A_state_held_on_the_edge_of_a_switch_is_not_denied()
    {
        var analysis = new Switching { Below = 4, Above = 1.25 }.Analyze(Cancel);

        Assert.Empty(analysis.Endemic);
        Assert.False(analysis.IsEndemicComplete);
    }

    [Fact]
    public void A_flow_that_jumps_at_the_first_case_leaves_no_R0_and_no_verdict_on_the_disease_free_state()
    {
        var analysis = new FullCapacity().Analyze(Cancel);

        Assert.Null(analysis.R0);
        Assert.Equal(Stability.Unknown, analysis.DiseaseFree!.Stability);
        Assert.Equal(2, analysis.Endemic.Count);
        Assert.All(analysis.Endemic, each => Near(each.State.I + 1, 4 * each.State.I / (1 + 0.4 * each.State.I)));
    }

    [Fact]
    public void An_inherited_infection_may_leave_nobody_healthy()
    {
        var endemic = Assert.Single(new Inherited().Analyze(Cancel).Endemic);

        Assert.Equal(0, endemic.State.S);
        Near(0.5, endemic.State.I);
        Assert.True(endemic.IsStable);
    }

    [Theory, InlineData(0.05), InlineData(1.2)]
    public void A_population_that_never_balances_has_no_equilibrium(double birth)
    {
        var analysis = new Malthus { Birth = birth }.Analyze(Cancel);

        Assert.True(analysis.IsEndemicComplete);
        Assert.Empty(analysis.Equilibria);
    }

    [Fact]
    public void A_renewal_equation_with_births_leaves_out_what_accumulates()
    {
        var endemic = Assert.Single(new Renewal { Turnover = 0.01 }.Analyze(Cancel).Endemic);
        Complex root = endemic.Roots[0];

        Near(500_000, Assert.Single(endemic.Sizes).Value);
        Near(5000, endemic.AgeDensity("C", 30));
        Near((root + 0.02) / (root + 0.01), Complex.Pow(1 + 2 * root, -3));
    }

    [Fact]
    public void A_wait_written_as_a_delayed_flow_has_the_roots_of_the_sojourn()
    {
        var written = Assert.Single(new DelayedFlows().Analyze(Cancel).Endemic);
        var declared = Assert.Single(new TemporaryImmunity().Analyze(Cancel).Endemic);

        Near(declared.State.R, written.State.R);
        Assert.All(declared.Roots.Zip(written.Roots), pair => Near(pair.First, pair.Second));
        Assert.Equal(2, written.UnstableRoots);
    }

    [Fact]
    public void An_Erlang_wait_has_the_roots_of_its_polynomial()
    {
        var endemic = Assert.Single(new TemporaryImmunity { Immunity = Sojourn.Gamma(10, 2) }.Analyze(Cancel).Endemic);
        Complex root = endemic.Roots[0];

        Near(-root, 3 * endemic.State.I * (1 + (1 - Complex.Pow(1 + 5 * root, -2)) / root));
    }

    [Fact]
    public void A_tabulated_wait_has_the_roots_of_its_closed_form()
    {
        var gamma = Sojourn.Gamma(2, 2.5);
        var closed = new FatalLongPeriod { Period = gamma }.Analyze(Cancel);
        var table = new FatalLongPeriod { Period = Sojourn.FromSurvival(gamma.Survival) }.Analyze(Cancel);

        Near(closed.GrowthRate!.Value, table.GrowthRate);
        Near(closed.Endemic[0].Roots[0], table.Endemic[0].Roots[0]);
    }

    [Fact]
    public void No_root_is_invented_left_of_where_a_lognormal_has_a_transform()
    {
        var endemic = Assert.Single(new FatalLogistic { Period = Sojourn.LogNormal(1, 0.5) }.Analyze(Cancel).Endemic);

        Assert.True(endemic.IsStable);
        Assert.Empty(endemic.Roots);
        Assert.Null(endemic.Period);
    }

    [Fact]
    public void A_fast_root_is_not_missed() => Assert.Contains(
        new FoxRabies { Latent = Sojourn.Fixed(0.08), Rabid = Sojourn.Fixed(0.014) }.Analyze(Cancel).Endemic[0].Roots,
        root => (root - new Complex(-0.49, 72)).Magnitude < 0.6);

    [Fact]
    public void A_model_without_infection_has_its_equilibria_and_roots()
    {
        var analysis = new Hutchinson { Rate = 2 }.Analyze(Cancel);
        Complex root = analysis.DiseaseFree!.Roots[0];

        Assert.Null(analysis.R0);
        Assert.Empty(analysis.Endemic);
        Assert.Equal([0, 1], analysis.Equilibria.Select(each => Math.Round(each.State.N, 10)));
        Assert.Equal([1, 2], analysis.Equilibria.Select(each => each.UnstableRoots));
        Near(-root, 2 * Complex.Exp(-root));
    }

    [Theory, InlineData(2, 0.02), InlineData(3, 0), InlineData(160, 0.02)]
    public void Groups_that_mix_evenly_behave_as_one(int count, double mu)
    {
        var one = Groups.Mixing(1, 3, mu, Sojourn.Gamma(1, 2), Sojourn.Gamma(10, 8)).Analyze(Cancel);
        var many = Groups.Mixing(count, 3, mu, Sojourn.Gamma(1, 2), Sojourn.Gamma(10, 8)).Analyze(Cancel);

        Near(one.R0!.Value, many.R0);
        Near(one.GrowthRate!.Value, many.GrowthRate);
        Near(one.Endemic[0].Infected, Assert.Single(many.Endemic).Infected);
        Assert.Equal(one.Endemic[0].Stability, many.Endemic[0].Stability);
        Near(one.Endemic[0].Roots[0], many.Endemic[0].Roots[0]);
    }

    [Fact]
    public void An_empty_group_stays_empty_and_changes_nothing()
    {
        var analysis = new Gonorrhoea { S = [0.049, 0, 0.8] }.Analyze(Cancel);
        var endemic = Assert.Single(analysis.Endemic);

        Assert.Equal(0, endemic.State.I[1]);
        Assert.True(endemic.IsStable);
    }

    [Fact]
    public void Theorems_are_applied_only_to_models_of_their_form()
    {
        Assert.Equal(new(Theorem.LajmanovichYorke, true, null), new Gonorrhoea().Analyze(Cancel).Certificate);
        Assert.Equal(new(Theorem.ThiemeVanDenDriessche, true, 1), new QuarantineBranches().Analyze(Cancel).Certificate);
        Assert.True(new ThreeRemovedStages().Analyze(Cancel).Certificate!.IsProved);
        Gonorrhoea oneWay = new() { Beta = new double[,] { { 40, 0, 0 }, { 4, 3, 0 }, { 1, 1, 1 } } };
        Assert.Null(oneWay.Analyze(Cancel).Certificate);
        Assert.Null(new Rationed().Analyze(Cancel).Certificate);
        Assert.Null(new Vaccination().Analyze(Cancel).Certificate);
        Assert.Null(new FatalRecruitment().Analyze(Cancel).Certificate);
        Assert.Null(new StagedSeirs().Analyze(Cancel).Certificate);
        Assert.Null(new CyclicSirs().Analyze(Cancel).EndemicRadius);
        Assert.False(new Dengue().Analyze(Cancel).IsEndemicRadiusDecisive);
        Assert.True(new Gonorrhoea().Analyze(Cancel).IsEndemicRadiusDecisive);
    }
}
