using System.Numerics;
using Gallery;
using Papers;

namespace EpiGen.Analysis.Tests.Theorems;

/// <summary>The formulas that docs/papers.md derives by hand for the questions that Brauer left open.</summary>
public class OpenQuestionTests
{
    [Fact]
    public void Without_immunity_an_infectious_period_no_more_spread_than_an_exponential_is_stable() =>
        Trial.Run(30, 30, trial =>
        {
            double r0 = 1 + trial.Scale(0.01, 50);
            (Sojourn latent, double shape) = (trial.Wait(0.1, 50), trial.Scale(1, 50));
            Seis model = new() { Beta = r0, Latent = latent, Infectious = Sojourn.Gamma(1, shape) };
            return Expect.StableAboveThreshold(trial.Analyze(model), r0);
        });

    [Fact]
    public void Without_immunity_a_widely_spread_infectious_period_after_a_long_fixed_latency_is_unstable()
    {
        Seis model = new() { Beta = 15, Latent = Sojourn.Fixed(50), Infectious = Sojourn.Gamma(1, 0.25) };
        var endemic = Assert.Single(model.Analyze(Cancel).Endemic);
        (Complex root, double c) = (endemic.Roots[0], 14.0 / 51);

        Assert.Equal(Stability.Unstable, endemic.Stability);
        Assert.True(root.Real > 0);
        Near(root + c, Complex.Exp(-50 * root) * (1 + (c - 1) * Complex.Pow(1 + 4 * root, -0.25)));
    }

    [Fact]
    public void A_convex_survival_curve_can_give_cycles() => Trial.Run(2, 2, trial =>
    {
        double power = trial.Between(1, 5), q = (power + 2) / (power + 3);
        FatalLogistic model = new()
        {
            S = 0.99,
            I = 0.01,
            Capacity = 1,
            Growth = 1e-3,
            Period = Sojourn.FromSurvival(age => Math.Pow(1 - age / (power + 1), power), maxAge: power + 1),
        };

        Near((2 - q) / (1 - q), trial.HopfPoints(model, "Beta", 2, 20)[0].Value, 1e-3);
        return true;
    });
}
