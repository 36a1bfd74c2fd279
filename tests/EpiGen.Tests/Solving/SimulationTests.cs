using EpiGen.Tests.Models;
using Gallery;

namespace EpiGen.Tests.Solving;

public class SimulationTests
{
    [Fact]
    public void Rows_start_at_the_start_and_end_at_the_end()
    {
        Assert.Equal([0, 0.1, 0.2, 0.3], new Sis().Simulate(0.3, 0.1, cancellationToken: Cancel).Times.ToArray());
        Assert.Equal([10, 12, 14, 15], new Waiting { T = 10 }
            .Simulate(15, 2, cancellationToken: Cancel).Times.ToArray());
        Assert.Equal([10], new Seir().Simulate(0, 1, cancellationToken: Cancel).E.ToArray());
    }

    [Theory]
    [InlineData(-1, 1, "no earlier than its start")]
    [InlineData(double.NaN, 1, "finite")]
    [InlineData(10, 0, "above 0")]
    [InlineData(1e9, 1e-3, "limit")]
    [InlineData(9e6, 1, "limit")]
    public void A_bad_range_is_refused(double until, double every, string word) =>
        Mentions(
            Assert.Throws<ModelException>(() => new Seir().Simulate(until, every, cancellationToken: Cancel)), word);

    [Fact]
    public void Bad_values_are_refused_by_name()
    {
        Mentions(Assert.Throws<ModelException>(() => new Seir { Beta = -1 }.Start()), "Beta", "at least 0");
        Mentions(Assert.Throws<ModelException>(() => new Seir { Beta = double.NaN }.Start()), "Beta", "NaN");
        Mentions(Assert.Throws<ModelException>(() => new Seir { Population = 5 }.Start()), "S is -5");
        Mentions(Assert.Throws<ModelException>(() => new Seir { Latent = default }.Start()), "Latent");
        Mentions(Assert.Throws<ModelException>(() => new AgeGroups { Fatality = [0.1, 0.2] }.Start()), "Fatality",
            "Age", "3 groups");
        Mentions(Assert.Throws<ModelException>(() => new AgeGroups { Fatality = [0, 0, 2] }.Start()), "Fatality[65+]");
        Mentions(Assert.Throws<ModelException>(() => Within(0)), "Tolerance");
    }

    [Fact]
    public void A_model_past_a_limit_is_refused()
    {
        Mentions(Assert.Throws<ModelException>(() => Mixing.Of(100_000).Start()), "terms", "limit");
        Mentions(Assert.Throws<ModelException>(() => (Mixing.Of(40_000) with { Latent = Sojourn.Fixed(3) }).Start()),
            "timed", "limit");
    }

    [Fact]
    public void The_clock_does_not_go_back()
    {
        var simulation = new Seir().Start();
        simulation.AdvanceTo(10, Cancel);
        Assert.Throws<ModelException>(() => simulation.AdvanceTo(9, Cancel));
        Assert.Throws<ModelException>(() => simulation.AdvanceTo(double.NaN, Cancel));
        Assert.Equal(10, simulation.Time);
    }

    [Fact]
    public void A_change_keeps_the_state_and_the_ages()
    {
        Waiting model = new() { Inflow = 2 };
        var simulation = model.Start(Tight);
        simulation.AdvanceTo(2.5, Cancel);
        simulation.Change(model with { Inside = 1, Inflow = 0, Loss = 0.1 });
        Near(105, simulation.State.Inside);
        simulation.AdvanceTo(6, Cancel);
        Near(3 * Math.Exp(-0.35), simulation.State.Inside);
    }

    [Fact]
    public void Changing_to_the_same_rates_changes_nothing()
    {
        InfectionAgeSir model = new();
        var simulation = model.Start(Within(1e-8));
        for (int step = 1; step <= 200; step++)
        {
            simulation.AdvanceTo(0.1 * step, Cancel);
            simulation.Change(model);
        }

        Near(model.Simulate([20], Tight, Cancel).Force[0], simulation.State.Force, 1e-6);
    }

    [Fact]
    public void A_refused_change_or_restart_leaves_the_run_as_it_was()
    {
        var simulation = new InfectionAgeSis().Start();
        simulation.AdvanceTo(2, Cancel);
        Mentions(Assert.Throws<ModelException>(() => simulation.Change(new() { Period = Sojourn.Fixed(2) })),
            "sojourn", "Recovery");
        Mentions(Assert.Throws<ModelException>(() => simulation.Change(new() { Offset = 0.4001 })), "age weight");
        Mentions(Assert.Throws<ModelException>(() => simulation.Restart(new() { Contact = -1 })), "Contact");
        simulation.AdvanceTo(4, Cancel);
        Assert.Equal(new InfectionAgeSis().Simulate([4], cancellationToken: Cancel).I[0], simulation.State.I);
    }

    [Fact]
    public void A_restart_takes_other_axes_and_sojourns_but_a_change_does_not()
    {
        Mixing other = Mixing.Of(3) with { Latent = Sojourn.Fixed(2) };
        var simulation = new Mixing().Start();
        Mentions(Assert.Throws<ModelException>(() => simulation.Change(Mixing.Of(3))), "axis Group");
        simulation.Restart(other);
        simulation.AdvanceTo(20, Cancel);
        Assert.Equal(other.Simulate([20], cancellationToken: Cancel).I[2][0], simulation.State.I[2]);
    }

    [Fact]
    public void A_later_change_to_an_array_does_not_reach_a_run()
    {
        Runaway model = new() { Power = 0 };
        var simulation = model.Start();
        Array.Fill(model.Daily, 100);
        simulation.AdvanceTo(4, Cancel);
        Near(5, simulation.State.X);
    }

    [Fact]
    public void A_state_keeps_its_scalars_and_refuses_to_show_stale_outputs()
    {
        var simulation = new FoxRabies().Start();
        var before = simulation.State;
        simulation.AdvanceTo(1, Cancel);
        Assert.Equal(1.99, before.S);
        Assert.Throws<InvalidOperationException>(() => before.N);
    }

    [Fact]
    public void A_long_call_can_be_cancelled_or_runs_into_its_step_limit()
    {
        var simulation = new TemporaryImmunity().Start(new() { MaxSteps = 1000 });
        Assert.Throws<OperationCanceledException>(
            () => simulation.AdvanceTo(1e9, new CancellationToken(canceled: true)));
        Mentions(Assert.Throws<ComputationException>(() => simulation.AdvanceTo(1e9, Cancel)),
            "1000 steps", "MaxSteps");
    }

    [Fact]
    public void Equations_serve_another_solver()
    {
        ModelEquations equations = new KermackMcKendrick().Equations();
        double[] change = new double[3], jacobian = new double[9];
        equations.Derivative(0, [800, 100, 100], change);
        equations.Jacobian(0, [800, 100, 100], jacobian);
        Near([-40, 20, 20], change, 1e-14);
        Near([-0.05, -0.4, 0, 0.05, 0.2, 0, 0, 0.2, 0], jacobian, 1e-14);
        Assert.Equal(["S", "I", "R"], equations.Names);
    }

    [Fact]
    public void Exponential_waits_are_equations_and_others_are_not()
    {
        double[] jacobian = new double[16];
        new Seirs().Equations().Jacobian(0, [1000, 0, 0, 0], jacobian);
        Near([0, -1.0 / 3, 0.6, 0], jacobian.AsSpan(4, 4), 1e-14);
        Mentions(Assert.Throws<ModelException>(() => new Seir().Equations()), "memory");
    }
}
