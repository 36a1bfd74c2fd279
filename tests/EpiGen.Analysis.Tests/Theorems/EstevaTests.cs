using Gallery;
using MathNet.Numerics.LinearAlgebra;

namespace EpiGen.Analysis.Tests.Theorems;

/// <summary>
/// Esteva and Velasco-Hernández (2000), Local stability of the endemic state in a class of epidemic models.
/// </summary>
public class EstevaTests
{
    [Fact]
    public void Section_2_1_the_radius_of_an_SIS_model_is_1_over_R0() => Trial.Run(150, 150, trial =>
    {
        double r0 = 1 + trial.Scale(1e-3, 1e3), mu = trial.Scale(1e-3, 100);
        var analysis = trial.Analyze(new Sis { Beta = r0 * mu, Mu = mu });

        Near(1 / r0, analysis.EndemicRadius);
        Assert.True(analysis.IsEndemicRadiusDecisive);
        return Expect.StableAboveThreshold(analysis, r0);
    });

    [Fact]
    public void Section_2_2_dengue_is_stable_even_where_its_radius_is_above_1() => Trial.Run(150, 50, trial =>
    {
        double r0 = 1 + trial.Scale(0.01, 20), delta = trial.Scale(0.05, 2), gamma = trial.Scale(0.02, 1);
        double hostMu = trial.Scale(1e-5, 1e-2), vectorMu = trial.Scale(0.02, 1);
        var analysis = trial.Analyze(new Dengue
        {
            Beta = r0 * r0 * (gamma + hostMu) * vectorMu / delta,
            Delta = delta,
            Gamma = gamma,
            HostMu = hostMu,
            VectorMu = vectorMu,
        });

        Expect.StableAboveThreshold(analysis, r0);
        double immune = analysis.Endemic[0].State.R;
        Near(Math.Sqrt(Math.Abs(1 / (r0 * r0) - immune) / (1 - immune)), analysis.EndemicRadius, 1e-6);
        Assert.False(analysis.IsEndemicRadiusDecisive);
        return analysis.EndemicRadius > 1;
    });

    [Fact]
    public void Corollary_1_groups_without_immunity_have_one_positive_stable_state() => Trial.Run(120, 70, trial =>
    {
        int groups = trial.Whole(2, 6);
        double[] sizes = trial.Scales(groups, 0.01, 1), alpha = trial.Scales(groups, 0.1, 10);

        // A ring of contacts keeps the groups connected, whichever others are absent.
        var beta = CreateMatrix.Dense(groups, groups, (i, j) =>
            j == (i + 1) % groups ? trial.Scale(0.01, 10) : trial.ScaleOrZero(0.01, 10));
        double radius =
            beta.MapIndexed((i, j, rate) => sizes[i] * rate / alpha[j]).Evd().EigenValues.Max(value => value.Magnitude);
        double r0 = trial.Scale(0.5, 20);
        var analysis = trial.Analyze(new Gonorrhoea
        {
            Group = Axis.Of(groups),
            S = [.. sizes.Select(size => 0.99 * size)],
            I = [.. sizes.Select(size => 0.01 * size)],
            Alpha = alpha,
            Beta = (beta * r0 / radius).ToArray(),
        });

        Assert.Equal(new(Theorem.LajmanovichYorke, true, null), analysis.Certificate);
        if (!Expect.StableAboveThreshold(analysis, r0))
        {
            return false;
        }

        Assert.All(analysis.Endemic[0].Sizes.Values, size => Assert.True(size > 0));
        Assert.True(analysis is { EndemicRadius: < 1, IsEndemicRadiusDecisive: true });
        return true;
    });

    // One stage alone is left out: its matrix is not primitive, as the paper's Lemma 1 needs.
    [Fact]
    public void Proposition_1_infectious_stages_have_a_radius_below_1_just_above_threshold() =>
        Trial.Run(120, 120, trial =>
        {
            const double R0 = 1.0001;
            int stages = trial.Whole(2, 6);
            double[] beta = trial.Scales(stages, 0.1, 1), gamma = trial.Scales(stages, 0.05, 2);
            double sigma = trial.Scale(0.05, 2), mu = trial.Scale(1e-4, 0.05);
            double reaching = sigma / (sigma + mu), infections = 0;
            foreach ((double rate, double leaving) in beta.Zip(gamma))
            {
                infections += reaching * rate / (leaving + mu);
                reaching *= leaving / (leaving + mu);
            }

            var analysis = trial.Analyze(new StagedSeirs
            {
                Stage = Axis.Of(stages),
                I = new double[stages],
                Beta = [.. beta.Select(rate => rate * R0 / infections)],
                Gamma = gamma,
                Sigma = sigma,
                Mu = mu,
                Delta = trial.Scale(1e-3, 1),
            });

            Assert.InRange(analysis.EndemicRadius!.Value, 0, 1);
            return Expect.StableAboveThreshold(analysis, R0);
        });
}
