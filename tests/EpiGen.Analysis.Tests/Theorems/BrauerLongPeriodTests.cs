using Gallery;

namespace EpiGen.Analysis.Tests.Theorems;

/// <summary>Brauer (1990), Models for the spread of universally fatal diseases II.</summary>
public class BrauerLongPeriodTests
{
    [Fact]
    public void Theorem_2_conditions_17_and_18_imply_stability() => Trial.Run(150, 20, trial =>
    {
        var host = Host.Draw(trial);
        FatalLongPeriod model = host.Infect(trial.Wait(0.1, 30), 1 + trial.Scale(0.01, 10), trial.Scale(0.01, 100));
        var covered = trial.Analyze(model).Endemic.Where(endemic => MeetsTheorem2(model, endemic.State)).ToArray();

        Assert.All(covered, Expect.Stable);
        return covered.Length > 0;
    });

    [Fact]
    public void Theorem_3_mass_action_is_stable_just_above_threshold() => Trial.Run(80, 80, trial =>
    {
        FatalLongPeriod model = Host.Draw(trial).Infect(trial.Wait(0.1, 30), r0: 1.02, halfOverCapacity: 1e6);
        return Expect.StableAboveThreshold(trial.Analyze(model), 1.02);
    });

    [Fact]
    public void Section_5_an_exponential_period_is_stable_wherever_it_is_endemic() => Trial.Run(150, 80, trial =>
    {
        double r0 = trial.Scale(0.5, 50), half = trial.ScaleOrZero(0.01, 100);
        FatalLongPeriod model = Host.Draw(trial).Infect(Sojourn.Exponential(trial.Scale(0.1, 30)), r0, half);
        var analysis = trial.Analyze(model);

        // With a constant number of contacts the disease may empty the population instead.
        return (half > 0 || analysis.Endemic.Count > 0) && Expect.StableAboveThreshold(analysis, r0);
    });

    [Fact]
    public void Section_5_a_disease_that_everyone_survives_is_stable() => Trial.Run(120, 80, trial =>
    {
        var host = Host.Draw(trial);
        (Sojourn period, double r0) = (trial.Wait(0.1, 30), trial.Scale(0.5, 50));
        var analysis = trial.Analyze(new FatalWithRecovery
        {
            S = host.Capacity,
            I = host.Capacity / 100,
            Survival = 1,
            Period = period,
            Birth = host.Birth,
            Crowding = host.Crowding,
            Mu = host.Mu,
            Competition = host.Competition,
            Beta = r0 / host.Capacity / period.MeanStay(host.Deaths),
        });
        return Expect.StableAboveThreshold(analysis, r0);
    });

    // The names are those of the paper's (13) and (14).
    static bool MeetsTheorem2(FatalLongPeriod model, FatalLongPeriod.ModelState state)
    {
        (double s, double i, double n) = (state.S, state.I, state.S + state.I);
        double contact = model.Lambda / (model.Half + n), contactSlope = -contact / (model.Half + n);
        double deaths = model.Mu + model.Competition * n, deathSlope = model.Competition;
        double birthSlope = model.Birth / Math.Pow(1 + s / model.Crowding, 2);
        double stay = model.Period.MeanStay(deaths);
        double moment = model.Period.Integral(age => age * Math.Exp(-deaths * age));
        Near(1, s * contact * stay, 1e-7);
        Near(deaths + contact * i, model.Birth / (1 + s / model.Crowding), 1e-7);

        double mu = contact + s * contactSlope, nu = contact + i * contactSlope, gamma = contact * s * i * deathSlope;
        double a = nu * s;
        double b = (deaths + s * deathSlope - birthSlope) * nu * s - mu * i * s * deathSlope + gamma;
        double c = gamma * (deaths + mu * i - nu * s - birthSlope);
        double d = mu * i + deaths + s * deathSlope - birthSlope + gamma * stay;
        return c < 0 && a * stay is > 0 and <= 1 && b > 0 && b * stay <= d && moment < (d - b * stay) / -c;
    }

    /// <summary>A population that meets the paper's (8) and (9).</summary>
    sealed record Host(double Capacity, double Mu, double Competition, double Crowding)
    {
        public double Deaths => Mu + Competition * Capacity;

        public double Birth => Deaths * (1 + Capacity / Crowding);

        public static Host Draw(Trial trial)
        {
            double capacity = trial.Scale(1, 1e9);
            return new(capacity, trial.Scale(0.005, 0.5), trial.Scale(0.005, 1) / capacity,
                capacity * trial.Scale(0.3, 100));
        }

        public FatalLongPeriod Infect(Sojourn period, double r0, double halfOverCapacity) => new()
        {
            S = Capacity,
            I = Capacity / 100,
            Birth = Birth,
            Crowding = Crowding,
            Mu = Mu,
            Competition = Competition,
            Half = halfOverCapacity * Capacity,
            Lambda = r0 * (halfOverCapacity + 1) / period.MeanStay(Deaths),
            Period = period,
        };
    }
}
