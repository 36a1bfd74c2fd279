using CsCheck;
using EpiGen.Tests.Models;

namespace EpiGen.Tests.Solving;

public class PropertyTests
{
    static readonly Gen<Sojourn> AnyWait = Gen.Select(Gen.Int[0, 7], Gen.Double.Unit, Gen.Double.Unit,
        (family, first, second) =>
    {
        double mean = 0.3 * Math.Pow(100, first), shape = 0.4 * Math.Pow(50, second);
        return family switch
        {
            0 => Sojourn.Exponential(mean),
            1 => Sojourn.Fixed(mean),
            2 => Sojourn.Gamma(mean, shape),
            3 => Sojourn.LogNormal(mean, mean / shape),
            4 => Sojourn.Weibull(mean, shape),
            5 => Sojourn.Uniform(mean * second * 0.99, mean),
            6 => Sojourn.Histogram([0, mean * (0.1 + 0.8 * second), mean, 2.3 * mean], [shape, 3, 1]),
            _ => Sojourn.FromHazard(age => age < mean * second ? 0.2 / mean : 2 / mean, maxAge: 2 * mean),
        };
    });

    static readonly Gen<Seirs> AnyModel = Gen.Select(AnyWait, AnyWait, AnyWait, Gen.Double.Unit, Gen.Bool,
        (latent, infectious, immunity, strength, dies) =>
        new Seirs
        {
            Latent = latent,
            Infectious = infectious,
            Immunity = immunity,
            Beta = (0.5 + 3 * strength)
            / infectious.Mean,
            Turnover = dies ? 0.02 : 0
        });

    [Fact]
    public void Mass_is_conserved_and_nothing_goes_negative() => Seeded.ForEach(AnyModel, 200, model =>
    {
        Trajectory run = model.Simulate(60, 0.5);
        Assert.All(run["N"].ToArray(), total => Near(1000, total, 2e-5));
        Assert.All(run.Names, name => Assert.True(run[name].ToArray().Min() >= 0, name));
    });

    [Fact]
    public void The_error_falls_with_the_tolerance() => Seeded.ForEach(AnyModel, 60, model =>
    {
        var exact = model.Simulate(40, 1.3, Within(1e-12));
        foreach (double tolerance in new[] { 1e-4, 1e-6, 1e-8 })
        {
            Near(exact.I, model.Simulate(40, 1.3, Within(tolerance)).I, 30 * tolerance, 1e-5 * tolerance);
        }
    });

    [Fact]
    public void An_Erlang_wait_equals_its_explicit_chain() =>
        Seeded.ForEach(Gen.Select(Gen.Int[1, 40], Gen.Double.Unit), 25, each =>
        {
            (int stages, double mean) = (each.Item1, 1 + 9 * each.Item2);
            var chain = new ChainedSeir { Stage = Axis.Of(stages), I = [6, .. new double[stages - 1]], Mean = mean }
                .Simulate(60, 2, Tight);
            Near(chain.Infectious, new Seirs { Infectious = Sojourn.Gamma(mean, stages) }.Simulate(60, 2, Tight).I);
        });

    [Fact]
    public void A_model_of_one_group_equals_the_scalar_one() => Seeded.ForEach(AnyModel, 25, model => Near(
        (model with { Immunity = Sojourn.Never, Turnover = 0 }).Simulate(40, 1.3, Tight).I,
        new Mixing { Beta = model.Beta, Latent = model.Latent, Infectious = model.Infectious }
            .Simulate(40, 1.3, Tight).I[0], 1e-7, 1e-12));
}
