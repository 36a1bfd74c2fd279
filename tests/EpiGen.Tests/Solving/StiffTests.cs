using EpiGen.Tests.Models;

namespace EpiGen.Tests.Solving;

public class StiffTests
{
    [Fact]
    public void Robertsons_problem_reaches_its_published_value_in_few_steps()
    {
        // The value at 1e11 is that of the Bari test set for initial value problems.
        var simulation = new Robertson().Start(Within(1e-7));
        simulation.AdvanceTo(1e11, Cancel);
        Near([0.2083340149701255e-7, 0.8333360770334713e-13], [simulation.State.A, simulation.State.B], 1e-6);
        Assert.InRange(simulation.Steps, 1, 300);
    }

    [Theory]
    [InlineData("exponential(4)", "exponential(100)")]
    [InlineData("gamma(4,2.5)", "fixed(100)")]
    public void Rates_that_span_nine_orders_take_a_few_hundred_steps(string infectious, string immunity)
    {
        (Sojourn period, Sojourn immune) = (Sojourn.Parse(infectious), Sojourn.Parse(immunity));
        var limit = new Seirs { E = 0, I = 10, Latent = Sojourn.Fixed(0), Infectious = period, Immunity = immune }
            .Simulate([365], Tight, Cancel);
        var simulation = new Commuters { Infectious = period, Immunity = immune }.Start();
        simulation.AdvanceTo(365, Cancel);
        Near(limit.I[0], simulation.State.I, 1e-4);
        Assert.InRange(simulation.Steps, 1, 300);
    }

    [Theory]
    [InlineData("exponential(4)")]
    [InlineData("gamma(4,2.5)")]
    public void A_thousand_stiff_compartments_agree_with_four(string infectious)
    {
        (Sojourn latent, Sojourn period) = (Sojourn.Exponential(1e-6), Sojourn.Parse(infectious));
        var scalar = new Seirs { Latent = latent, Infectious = period }.Simulate([30], Tight, Cancel);
        var simulation = (Mixing.Of(250) with { Latent = latent, Infectious = period }).Start();
        simulation.AdvanceTo(30, Cancel);
        Near(scalar.I[0], simulation.State.I[249], 1e-5);
        Assert.InRange(simulation.Steps, 1, 200);
    }

    [Theory]
    [InlineData("exponential(4)")]
    [InlineData("gamma(4,2.5)")]
    [InlineData("fixed(4)")]
    public void Steps_at_an_equilibrium_grow_far_past_the_waits(string infectious)
    {
        var simulation =
            new Seirs { Infectious = Sojourn.Parse(infectious), Immunity = Sojourn.Exponential(20) }.Start();
        simulation.AdvanceTo(1e7, Cancel);
        Near(1000 / 2.4, simulation.State.S, 1e-5);
        Assert.InRange(simulation.Steps, 1, 500);
    }
}
