using Gallery;

namespace EpiGen.Analysis.Tests.Theorems;

/// <summary>
/// Thieme and van den Driessche (1998), Global stability in cyclic epidemic models with disease fatalities.
/// </summary>
public class ThiemeTests
{
    [Fact]
    public void Theorem_3_1_a_positive_margin_means_stability_for_every_contact_rate() => Trial.Run(36, 18, trial =>
    {
        CyclicSirs model = AtThreshold(trial, trial.Wait(1, 300));
        double margin = Margin(trial, model);
        if (!(margin > 0))
        {
            return false;
        }

        foreach (double r0 in (double[])[1 + trial.Scale(0.01, 1), trial.Scale(2, 100)])
        {
            var analysis = trial.Analyze(model.With("Kappa", r0 * model.Kappa));

            Expect.StableAboveThreshold(analysis, r0);
            Near(margin, analysis.Certificate!.Margin, 1e-6);
            Assert.True(analysis.Certificate.IsProved);
        }

        return true;
    });

    [Fact]
    public void The_condition_is_sharp_a_negative_margin_means_cycles_for_some_contact_rate() =>
        Trial.Run(20, 3, trial =>
        {
            CyclicSirs model = AtThreshold(trial, Sojourn.Gamma(1, trial.Scale(8, 40)));
            model = model.With("Immunity.Mean", trial.Scale(15, 60) / model.Gamma);
            if (Margin(trial, model) >= 0)
            {
                return false;
            }

            var hopf = trial.HopfPoints(model, "Kappa", model.Kappa, 1e5 * model.Kappa);
            var past = trial.Analyze(model.With("Kappa", Math.Sqrt(hopf[0].Value * hopf[1].Value)));

            Assert.Equal(Stability.Unstable, Assert.Single(past.Endemic).Stability);
            Assert.False(past.Certificate!.IsProved);
            return true;
        });

    [Fact]
    public void Corollary_3_1_a_short_absence_gives_a_positive_margin() => Trial.Run(100, 15, trial =>
    {
        CyclicSirs model = AtThreshold(trial, trial.Wait(0.3, 30));

        // μ∫exp(−μa)(f + g) da is the share of the removed who never return.
        double returning = model.Immunity.MeanAtLeast(age => Math.Exp(-model.Mu * age) * model.Sequelae.Survival(age));
        return HasMarginAbove(1 - model.Gamma * (1 - returning) / model.Mu, trial, model);
    });

    [Fact]
    public void Theorem_4_1_immunity_shorter_than_infection_gives_a_positive_margin() => Trial.Run(100, 30, trial =>
    {
        CyclicSirs model = AtThreshold(trial, trial.Wait(0.3, 30));
        return HasMarginAbove(1 - model.Gamma * model.Immunity.MeanStay(model.Mu), trial, model);
    });

    [Fact]
    public void Corollary_4_1_a_convex_survival_of_immunity_gives_a_margin_of_1() => Trial.Run(50, 50, trial =>
    {
        double mean = trial.Scale(1, 300);
        Sojourn immunity = trial.Chance(0.3) ? Sojourn.Exponential(mean) : Sojourn.Gamma(mean, trial.Between(0.3, 1));

        Near(1, Margin(trial, AtThreshold(trial, immunity)));
        return true;
    });

    [Fact]
    public void Theorem_5_1_one_removed_stage_and_then_any_branches_is_stable() => Trial.Run(120, 80, trial =>
    {
        var host = Host.Draw(trial);
        (int branches, double r0) = (trial.Whole(1, 5), trial.Scale(0.5, 50));
        var analysis = trial.Analyze(host.Fill(r0, new QuarantineBranches
        {
            Delta = Rate(trial),
            Immunity = Axis.Of(branches),
            R = new double[branches],
            Rho = trial.Scales(branches, 1e-3, 1),
            Sigma = [.. Enumerable.Range(0, branches).Select(_ => Rate(trial))],
        }));

        Assert.True(analysis.Certificate is { IsProved: true, Margin: > 0 });
        return Expect.StableAboveThreshold(analysis, r0);
    });

    [Fact]
    public void Theorem_6_1_three_removed_stages_of_which_the_last_is_permanent_are_stable() =>
        Trial.Run(120, 80, trial =>
        {
            (Host host, double r0) = (Host.Draw(trial), trial.Scale(0.5, 50));
            var analysis = trial.Analyze(host.Fill(r0, new ThreeRemovedStages
            {
                Delta0 = Rate(trial),
                Delta1 = Rate(trial),
                Delta2 = Rate(trial),
                Rho0 = Rate(trial),
                Rho1 = Rate(trial),
                Sigma1 = Rate(trial),
            }));

            Assert.True(analysis.Certificate is { IsProved: true, Margin: > 0 });
            return Expect.StableAboveThreshold(analysis, r0);
        });

    static double Rate(Trial trial) => trial.ScaleOrZero(1e-3, 1);

    static CyclicSirs AtThreshold(Trial trial, Sojourn immunity) => Host.Draw(trial).Fill(1, new CyclicSirs
    {
        R = 0,
        Immunity = immunity,
        Sequelae = trial.Chance(0.3) ? Sojourn.Never : trial.Wait(10, 1000),
    });

    static double Margin(Trial trial, CyclicSirs atThreshold) =>
        trial.Analyze(atThreshold.With("Kappa", 2 * atThreshold.Kappa)).Certificate!.Margin!.Value;

    // Each proof bounds the margin from below, and its hypothesis is that the bound is not negative.
    static bool HasMarginAbove(double bound, Trial trial, CyclicSirs model)
    {
        if (bound >= 0)
        {
            Assert.InRange(Margin(trial, model), bound, 1);
        }

        return bound >= 0;
    }

    /// <summary>The population and the acute stage, which all the paper's models share.</summary>
    sealed record Host(double Size, double Mu, double Epsilon, double Gamma)
    {
        public static Host Draw(Trial trial) =>
            new(trial.Scale(1, 1e9), trial.Scale(1e-4, 0.05), trial.ScaleOrZero(1e-3, 0.3), trial.Scale(0.02, 2));

        /// <summary>A model with this host, at the κ that gives an R0.</summary>
        public TModel Fill<TModel>(double r0, TModel model)
            where TModel : class, IModel => model
            .With("S", Size).With("I", Size / 100).With("Recruitment", Mu * Size)
            .With("Kappa", r0 * ((Mu + Epsilon + Gamma) / Size))
            .With("Mu", Mu).With("Epsilon", Epsilon).With("Gamma", Gamma);
    }
}
