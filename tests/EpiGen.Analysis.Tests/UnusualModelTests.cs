using EpiGen.Analysis.Tests.Models;
using Gallery;

namespace EpiGen.Analysis.Tests;

/// <summary>Models written otherwise than the gallery's, and parameters at the edge of their range.</summary>
public class UnusualModelTests
{
    [Fact]
    public void The_disease_free_state_is_the_one_that_the_start_leads_to()
    {
        Near(1000, new Allee { S = 201, I = 0 }.Analyze(Cancel).DiseaseFree!.State.S);
        Assert.Null(new Allee { S = 199, I = 0 }.Analyze(Cancel).DiseaseFree);
        Near(480, Assert.Single(new Allee().Analyze(Cancel).Endemic).State.I);
    }

    [Fact]
    public void R0_is_taken_with_the_predator_but_an_endemic_state_may_lack_it()
    {
        var analysis = new SickPrey().Analyze(Cancel);

        Near(4 * 0.3 / 1.7, analysis.R0);
        Assert.True(new SickPrey { Beta = 2e-5 }.Analyze(Cancel).IsEndemicComplete);
        Assert.Equal(0, Assert.Single(analysis.Endemic).State.P);
        Near(0.25 + 2 * 0.1875 - 0.3, analysis.Endemic[0].Roots[0].Real);
    }

    [Fact]
    public void An_incidence_of_second_order_has_two_endemic_states_with_an_R0_of_zero()
    {
        var analysis = new PowerIncidence().Analyze(Cancel);

        Assert.Equal(0, analysis.R0);
        Assert.Equal([0.2, 0.8], analysis.Endemic.Select(each => Math.Round(each.State.I, 9)));
        Near(4, Assert.Single(new PowerIncidence().Bifurcate("Beta", 1, 10, cancellationToken: Cancel).Points).Value);
    }

    [Fact]
    public void An_infinite_slope_leaves_no_R0_and_no_verdict()
    {
        var analysis = new PowerIncidence { Power = 0.5 }.Analyze(Cancel);

        Assert.Null(analysis.R0);
        Assert.Equal(Stability.Unknown, analysis.DiseaseFree!.Stability);
        Assert.True(Assert.Single(analysis.Endemic).IsStable);
    }

    [Fact]
    public void A_relapse_is_a_new_infection() => Near(0.5 + 0.9 * 0.4 / 0.5, new Relapsing().Analyze(Cancel).R0);

    [Fact]
    public void A_period_written_as_the_delayed_incidence_has_the_R0_and_roots_of_the_sojourn()
    {
        var written = new DelayedCure().Analyze(Cancel);
        var declared =
            new InfectionAgeSis { Contact = 1.5, Onset = 0, Offset = 2, Period = Sojourn.Fixed(2) }.Analyze(Cancel);

        Near(3, written.R0);
        Near(declared.GrowthRate!.Value, written.GrowthRate);
        Near(declared.Endemic[0].Roots[0], Assert.Single(written.Endemic).Roots[0]);
    }

    [Fact]
    public void A_renewal_equation_may_be_written_as_the_delayed_incidence()
    {
        var written = new DelayedRenewal().Analyze(Cancel);

        Near(2, written.R0);
        Near(new Renewal { Turnover = 0.01 }.Analyze(Cancel).Endemic[0].Roots[0],
            Assert.Single(written.Endemic).Roots[0]);
    }

    [Fact]
    public void Roots_that_crowd_on_to_the_axis_without_end_are_not_called_stable()
    {
        var analysis = new DelayedRenewal { Generation = Sojourn.Fixed(6) }.Analyze(Cancel);

        Assert.Equal(Stability.Unknown, Assert.Single(analysis.Endemic).Stability);
        Assert.Contains(analysis.Notes, note => note.Contains("unknown", StringComparison.Ordinal));
    }

    [Fact]
    public void A_model_may_have_nothing_but_its_infected()
    {
        var analysis = new Prevalence().Analyze(Cancel);

        Near(2, analysis.R0);
        Near(0.5, Assert.Single(analysis.Endemic).State.I);
        var scan = new InfectedHutchinson().Bifurcate("Rate", 1, 2, new() { Attractors = 0 }, Cancel);
        Near(Math.PI / 2, Assert.Single(scan.Points).Value);
    }

    [Fact]
    public void Exactly_at_threshold_there_is_no_endemic_state_and_no_verdict()
    {
        var analysis = new Sis { Beta = 0.2 }.Analyze(Cancel);

        Assert.Empty(analysis.Endemic);
        Assert.Equal(Stability.Marginal, analysis.DiseaseFree!.Stability);
        Near(1e-9, Assert.Single(new Sis { Beta = 0.2 / (1 - 1e-9) }.Analyze(Cancel).Endemic).State.I, 1e-5);
    }

    [Fact]
    public void Parameters_of_zero_and_waits_without_end_change_the_structure()
    {
        Assert.Equal(0, new Seir { Beta = 0 }.Analyze(Cancel).R0);
        Near(1e6, new Seir { E = 0 }.Analyze(Cancel).FinalState!.Value.S);
        Near(2.5, new Seir { Latent = Sojourn.Fixed(0) }.Analyze(Cancel).R0);
        Assert.Null(new Seir { Infectious = Sojourn.Never }.Analyze(Cancel).R0);
        Assert.Empty(new TemporaryImmunity { Immunity = Sojourn.Never }.Analyze(Cancel).Endemic);
        Assert.Equal(0, Assert.Single(new FatalWithRecovery { Survival = 0 }.Analyze(Cancel).Endemic).State.R);
        Near(1, Assert.Single(new Sis { Mu = 0 }.Analyze(Cancel).Endemic).State.I);
    }

    [Fact]
    public void A_model_past_the_limit_is_refused_at_once()
    {
        StagedSeirs model =
            new() { Stage = Axis.Of(3000), I = new double[3000], Beta = new double[3000], Gamma = new double[3000] };

        Assert.Contains("limit", Assert.Throws<ModelException>(() => model.Analyze(Cancel)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_scan_can_be_cancelled() =>
        Assert.ThrowsAny<OperationCanceledException>(() =>
            new Sis().Bifurcate("Beta", 0.1, 1, cancellationToken: new(canceled: true)));

    [Fact]
    public void What_a_run_refuses_is_refused_in_the_same_words()
    {
        CyclicSirs tied = new() { Immunity = Sojourn.Fixed(50), Sequelae = Sojourn.Fixed(50) };
        string refusal = Assert.Throws<ModelException>(() => tied.Simulate(1, cancellationToken: Cancel)).Message;

        Assert.Equal(refusal, Assert.Throws<ModelException>(() => tied.Analyze(Cancel)).Message);
        Assert.Equal(refusal,
            Assert.Throws<ModelException>(() => tied.Bifurcate("Kappa", 0.1, 1, null, Cancel)).Message);
    }
}
