using Gallery;

namespace EpiGen.Analysis.Tests.Theorems;

/// <summary>Brauer (1990), Models for the spread of universally fatal diseases.</summary>
public class BrauerTests
{
    [Fact]
    public void Theorem_1_a_few_infectives_multiply_exactly_when_R0_is_above_1() => Trial.Run(100, 30, trial =>
    {
        double size = trial.Scale(1, 1e9), half = size * trial.Scale(0.01, 100);
        double tau = trial.Scale(0.01, 100), r0 = trial.Scale(0.2, 5);
        FatalClosed model = new()
        {
            S = size * (1 - 1e-8),
            I = size * 1e-8,
            Half = half,
            Tau = tau,
            Lambda = r0 * (half + size) / size / tau,
        };
        var analysis = trial.Analyze(model);
        var run = model.Simulate(until: tau / 10, every: tau / 10, cancellationToken: Cancel);

        Near(r0, analysis.R0);
        Assert.Equal(r0 > 1, run.I[1] > run.I[0]);

        // The final size, from dN/dS = 1/(τ S Ĉ(N)). Less than a billionth of the population counts as none.
        double left = analysis.FinalState!.Value.S;
        Near(model.S * Math.Pow((half + left) / (half + size), tau * model.Lambda), left, 1e-5,
            left == 0 ? 1e-9 * size : 0);
        return r0 > 1;
    });

    [Fact]
    public void Theorem_2_constant_recruitment_is_stable_for_every_period() => Trial.Run(100, 65, trial =>
    {
        double capacity = trial.Scale(1, 1e9), half = capacity * trial.ScaleOrZero(0.01, 100);
        double mu = trial.Scale(0.001, 1), r0 = trial.Scale(0.5, 50);
        Sojourn period = trial.Wait(0.1, 30);
        var analysis = trial.Analyze(new FatalRecruitment
        {
            S = capacity * trial.Scale(0.1, 2),
            I = capacity / 100,
            Recruitment = mu * capacity,
            Mu = mu,
            Half = half,
            Lambda = r0 * (half + capacity) / capacity / period.Mean,
            Period = period,
        });
        return Expect.StableAboveThreshold(analysis, r0);
    });

    [Fact]
    public void Lemma_1_logistic_growth_is_stable_for_every_period_below_R0_of_3() => Trial.Run(100, 65, trial =>
    {
        double r0 = trial.Between(0.7, 3);
        return Expect.StableAboveThreshold(trial.Analyze(Logistic(trial, r0, trial.Wait(0.1, 10))), r0);
    });

    [Fact]
    public void Example_1_an_exponential_period_is_stable_for_every_R0() => Trial.Run(150, 100, trial =>
    {
        double r0 = trial.Scale(0.5, 1000);
        FatalLogistic model = Logistic(trial, r0, Sojourn.Exponential(trial.Scale(0.1, 10)));
        var analysis = trial.Analyze(model);

        Assert.All(analysis.Endemic, endemic => Near(model.Growth / model.Beta * (1 - 1 / r0), endemic.State.I));
        return Expect.StableAboveThreshold(analysis, r0);
    });

    [Fact]
    public void Example_2_a_fixed_period_has_a_Hopf_point_on_the_curve_of_the_paper() => Trial.Run(8, 8, trial =>
    {
        double tau = trial.Scale(0.1, 10), growth = trial.Scale(1e-3, 5) / tau;
        (double r0, double y) = FirstHopf(trial, tau, growth);

        Near(2 / tau - y / Math.Tan(tau * y / 2), growth / r0, 1e-6);
        Near(-y * (tau * y - Math.Sin(tau * y)) / (1 - Math.Cos(tau * y)), 2 * growth / r0 - growth, 1e-6);
        return true;
    });

    [Fact]
    public void Example_2_the_Hopf_point_tends_to_R0_of_4_as_growth_slows() => Trial.Run(4, 4, trial =>
    {
        double tau = trial.Scale(0.1, 10), pace = trial.Scale(1e-4, 1e-2);

        Assert.InRange(FirstHopf(trial, tau, pace / tau).R0, 4, 4 + pace / 10);
        return true;
    });

    static FatalLogistic Logistic(Trial trial, double r0, Sojourn period, double? growth = null)
    {
        double capacity = trial.Scale(1, 1e9);
        return new()
        {
            S = capacity * trial.Scale(0.1, 2),
            I = capacity / 100,
            Capacity = capacity,
            Period = period,
            Growth = growth ?? trial.Scale(0.001, 10),
            Beta = r0 / capacity / period.Mean,
        };
    }

    static (double R0, double Frequency) FirstHopf(Trial trial, double tau, double growth)
    {
        FatalLogistic atThreshold = Logistic(trial, 1, Sojourn.Fixed(tau), growth);
        var hopf = trial.HopfPoints(atThreshold, "Beta", atThreshold.Beta / 2, atThreshold.Beta * 10)[0];
        return (hopf.Value / atThreshold.Beta, hopf.Frequency!.Value);
    }
}
