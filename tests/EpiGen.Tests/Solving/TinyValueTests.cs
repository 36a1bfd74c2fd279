using EpiGen.Tests.Models;
using Gallery;

namespace EpiGen.Tests.Solving;

public class TinyValueTests
{
    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.9)]
    [InlineData(0.99)]
    public void A_flow_that_empties_its_source_leaves_it_at_0(double power)
    {
        double end = Math.Pow(100, 1 - power) / (1 - power), half = 100 * Math.Pow(0.5, 1 / (1 - power));
        foreach (Sojourn stay in new[] { Sojourn.Never, Sojourn.Fixed(1e4) })
        {
            var run = new Drained { Power = power, Stay = stay, Batch = 100 }
                .Simulate([end / 2, 1.01 * end, 999, 1000 + end / 2], Within(1e-9), Cancel);
            Near([half, 0, 0, half], run.I, 1e-6);
            Near(101, run.R[2]);
        }
    }

    [Theory]
    [InlineData(1e-80)]
    [InlineData(1e-250)]
    public void A_tiny_cohort_passes_through_a_fixed_wait(double size) => Near(0.96256577 * size,
        new Seir { E = size, Latent = Sojourn.Fixed(4), Beta = 0 }.Simulate([5], cancellationToken: Cancel).I[0], 1e-6);

    [Fact]
    public void It_does_so_beside_a_large_one()
    {
        var run = new Waiting { Inside = 1e6, Batch = 1e-200, Arrivals = [5] }
            .Simulate([6, 11], cancellationToken: Cancel);
        Near([1e-200, 0], run.Inside);
        Near([1e6, 1e-200], run.Finish);
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-40)]
    [InlineData(1e-200)]
    public void A_tiny_introduction_into_a_quiet_model_grows(double size)
    {
        Drained quiet = new() { I = 0, Strength = 0, Power = 1, Growth = 0.3 };
        Near(size * Math.Exp(30), (quiet with { Batch = size }).Simulate([1100], cancellationToken: Cancel).I[0], 1e-5);
        Near(size * Math.Exp(30) / 0.3, (quiet with { Trickle = size })
            .Simulate([1100], cancellationToken: Cancel).I[0], 1e-5);
    }

    [Fact]
    public void An_infection_returns_from_a_trough_of_1e_minus_120()
    {
        Trajectory run = new Vital().Simulate([15000], cancellationToken: Cancel);
        Near(20.8025, run["S"][0], 1e-5);
        Assert.Empty(run.Warnings);
        Near(20.8025, new VitalRenewal().Simulate([15000], cancellationToken: Cancel).S[0], 1e-4);
        new[] { new Vital() }
            .SimulateEach(15000, 5000, (_, each) => Near(20.8025, each.S[^1], 1e-4), cancellationToken: Cancel);
    }

    [Theory]
    [InlineData("exponential(1)")]
    [InlineData("gamma(1,3)")]
    [InlineData("fixed(1)")]
    public void One_that_sinks_past_the_smallest_number_is_named_once_it_could_grow(string period)
    {
        // S is back at 20, where R0 · S / 100 is 1, after about 5,500 days.
        Vital model = new() { Beta = 5, Period = Sojourn.Parse(period) };
        var simulation = model.Start();
        simulation.AdvanceTo(5000, Cancel);
        Assert.Empty(simulation.Warnings);
        simulation.AdvanceTo(6500, Cancel);
        Assert.StartsWith("I fell below", Assert.Single(simulation.Warnings), StringComparison.Ordinal);
        new[] { model }.SimulateEach(
            15000, 5000, (_, run) => Assert.Single(((Trajectory)run).Warnings), cancellationToken: Cancel);
    }

    [Fact]
    public void So_is_one_that_lives_in_a_weighted_history()
    {
        var simulation = new VitalRenewal { Gamma = 1 }.Start();
        simulation.AdvanceTo(5000, Cancel);
        Assert.Empty(simulation.Warnings);
        simulation.AdvanceTo(6500, Cancel);
        Assert.Contains("history of Ever fell below", Assert.Single(simulation.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void An_outbreak_that_is_over_for_good_gets_no_warning() =>
        Assert.Empty(((Trajectory)new Seir().Simulate([1e5], cancellationToken: Cancel)).Warnings);
}
