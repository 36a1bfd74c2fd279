using Gallery;

namespace EpiGen.Analysis.Tests.Theorems;

/// <summary>Iannelli (2005), The mathematical modeling of epidemics, lecture 2: the disease clock.</summary>
public class IannelliTests
{
    [Fact]
    public void Equation_20_an_outbreak_ends_below_threshold_but_spares_some() => Trial.Run(15, 15, trial =>
    {
        double size = trial.Scale(1, 1e9), seed = trial.Scale(1e-6, 0.1), r0 = trial.Scale(0.5, 8);
        double maxAge = trial.Scale(1, 50), peak = maxAge * trial.Between(0.05, 0.5);
        double perContact =
            Sojourn.Fixed(maxAge).Integral(age => age * Math.Exp(-age / peak) * Math.Pow(1 - age / maxAge, 2));
        var analysis = trial.Analyze(new InfectionAgeSir
        {
            S = size * (1 - seed),
            I = size * seed,
            Contact = r0 / perContact,
            Peak = peak,
            MaxAge = maxAge,
        });

        Near(r0, analysis.R0, 1e-7);
        Assert.InRange(r0 * analysis.FinalState!.Value.S / size, double.Epsilon, 1);
        return true;
    });

    [Fact]
    public void Proposition_3_the_growth_rate_has_the_sign_of_R0_less_1_and_leads_all_roots() =>
        Trial.Run(30, 8, trial =>
        {
            double r0 = trial.Scale(0.3, 4);
            InfectionAgeSis model = Windowed(trial, r0, trial.Wait(0.5, 20));
            var analysis = trial.Analyze(model);
            double rate = analysis.GrowthRate!.Value;

            Assert.Equal(r0 > 1, rate > 0);

            // New infections may fade faster than an exponential period empties I, and then that period sets the pace.
            double renewal =
                model.Contact * model.Period.Integral(age => Math.Exp(-rate * age), model.Onset, model.Offset);
            Near(1, renewal < 0.999 ? -rate * model.Period.Mean : renewal, 1e-6);
            Assert.NotEmpty(analysis.DiseaseFree!.Roots);
            Assert.All(analysis.DiseaseFree.Roots, root =>
                Assert.True(root.Real <= rate + 1e-7 * Math.Abs(rate), $"{root} leads {rate}."));
            return r0 > 1;
        });

    [Fact]
    public void Proposition_4_every_window_is_stable_just_above_threshold() => Trial.Run(60, 60, trial =>
        Expect.StableAboveThreshold(trial.Analyze(Windowed(trial, 1.02, trial.Wait(0.5, 20))), 1.02));

    [Fact]
    public void Proposition_5_a_convex_survival_is_stable_for_every_window_and_R0() => Trial.Run(40, 40, trial =>
    {
        double r0 = 1 + trial.Scale(0.01, 50);
        var period = Sojourn.Gamma(trial.Scale(0.5, 20), trial.Chance(0.2) ? 1 : trial.Between(0.3, 1));
        return Expect.StableAboveThreshold(trial.Analyze(Windowed(trial, r0, period)), r0);
    });

    [Fact]
    public void Equation_35_constant_infectiousness_for_a_fixed_period_is_stable_for_every_R0() =>
        Trial.Run(60, 60, trial =>
        {
            double r0 = 1 + trial.Scale(0.01, 100), length = trial.Scale(0.5, 20);
            double offset = trial.Chance(0.5) ? length : length * trial.Between(1, 2);
            return Expect.StableAboveThreshold(trial.Analyze(Sis(trial, r0, Sojourn.Fixed(length), 0, offset)), r0);
        });

    [Fact]
    public void Theorem_4_each_positive_Fourier_coefficient_of_the_window_gives_a_Hopf_point() =>
        Trial.Run(1, 1, trial =>
        {
            double length = trial.Scale(0.5, 20), onset = trial.Between(0, 0.03), offset = trial.Between(0.06, 0.1);
            InfectionAgeSis atThreshold = Sis(trial, 1, Sojourn.Fixed(length), onset * length, offset * length);
            double[] halfTurns =
                [.. trial.HopfPoints(atThreshold, "Contact", atThreshold.Contact / 2, atThreshold.Contact * 150)
                    .Select(hopf => hopf.Frequency!.Value * length / Math.PI)];
            int[] positive = [.. Enumerable.Range(1, 6)
                .Where(n => Math.Cos(2 * n * Math.PI * onset) > Math.Cos(2 * n * Math.PI * offset))];

            Assert.All(positive, n => Assert.Contains(halfTurns, turns => turns > 2 * n - 1 && turns < 2 * n));
            return positive.Length == 6;
        });

    static InfectionAgeSis Windowed(Trial trial, double r0, Sojourn period)
    {
        double onset = period.Mean * trial.ScaleOrZero(0.01, 0.8);
        return Sis(trial, r0, period, onset, onset + period.Mean * trial.Scale(0.05, 2));
    }

    static InfectionAgeSis Sis(Trial trial, double r0, Sojourn period, double onset, double offset)
    {
        double size = trial.Scale(1, 1e9);
        return new()
        {
            S = 0.99 * size,
            I = 0.01 * size,
            Period = period,
            Onset = onset,
            Offset = offset,
            Contact = r0 / period.Integral(_ => 1, onset, offset),
        };
    }
}
