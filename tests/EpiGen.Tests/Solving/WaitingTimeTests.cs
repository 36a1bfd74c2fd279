using System.Globalization;
using EpiGen.Runs;
using EpiGen.Tests.Models;
using Gallery;

namespace EpiGen.Tests.Solving;

public class WaitingTimeTests
{
    static readonly Dictionary<string, Sojourn> Waits = new()
    {
        ["hazard"] = Sojourn.FromHazard(age => age < 2 ? 0.1 : 0.5, maxAge: 9),
        ["steps"] = Sojourn.FromSurvival(age => age < 1.5 ? 1 : age < 4 ? 0.25 : 0),
        ["cure"] = Sojourn.FromSurvival(age => 0.3 + 0.7 * Math.Exp(-age * age / 9)),
        ["root"] = Sojourn.FromSurvival(age => Math.Sqrt(1 - age / 6), maxAge: 6),
        ["histogram"] = Sojourn.Histogram([0.5, 1, 2.5, 7], [1, 0, 3]),
    };

    public static TheoryData<string> Distributions =>
    [
        "fixed(5)", "exponential(5)", "gamma(5,0.05)", "gamma(5,0.7)", "gamma(5,3)", "gamma(5,8)", "gamma(5,1e5)",
        "lognormal(5,0.1)",
        "lognormal(5,50)", "weibull(5,0.4)", "weibull(5,12)", "uniform(0,6)", "uniform(4,4.001)", .. Waits.Keys,
    ];

    static Sojourn Named(string name) => Waits.TryGetValue(name, out Sojourn wait) ? wait : Sojourn.Parse(name);

    [Theory, MemberData(nameof(Distributions))]
    public void A_cohort_follows_the_survival(string name)
    {
        Sojourn wait = Named(name);
        var run = new Waiting { Wait = wait }.Simulate(until: 20, every: 0.5, Tight, Cancel);
        double[] survivors = [.. run.Times.ToArray().Select(time => 100 * wait.Survival(time))];
        Near(survivors, run.Inside, 1e-8, 1e-90);
        Near([.. survivors.Select(left => 100 - left)], run.Done, 1e-8, 1e-9);
        Near(run.Done[^1], Total(run.Finish), 1e-10);
    }

    [Theory, MemberData(nameof(Distributions))]
    public void A_late_pulse_follows_it_too_and_a_rate_competes(string name)
    {
        Sojourn wait = Named(name);
        var run = new Waiting { Inside = 0, Wait = wait, Loss = 0.2, Arrivals = [1000] }
            .Simulate([1000, 1001, 1003.25, 1008], Tight, Cancel);
        for (int row = 0; row < 4; row++)
        {
            double age = run.Times[row] - 1000;
            Near(10 * wait.Survival(age) * Math.Exp(-0.2 * age), run.Inside[row], 1e-8, 1e-90);
            Near(10, run.Inside[row] + run.Done[row] + run.Lost[row], 1e-7);
        }
    }

    [Theory]
    [InlineData(0.7, 1.8)]
    [InlineData(0.2, 0.3)]
    [InlineData(30, 2.5)]
    public void Gamma_waits_of_one_scale_add_up(double first, double second)
    {
        var run = new TwoWaits { First = Sojourn.Gamma(first, first), Second = Sojourn.Gamma(second, second) }
            .Simulate(50, 0.5, Tight, Cancel);
        Sojourn sum = Sojourn.Gamma(first + second, first + second);
        Near([.. run.Times.ToArray().Select(sum.Cumulative)], run.C, 1e-8, 1e-13);
    }

    [Fact]
    public void A_cohort_passes_through_fixed_waits_and_a_fixed_delay_whole()
    {
        var run = new TwoWaits().Simulate(until: 4, every: 0.5, cancellationToken: Cancel);
        Assert.Equal([1, 1, 0, 0, 0, 0, 0, 0, 0], run.A.ToArray());
        Assert.Equal([0, 0, 1, 1, 1, 1, 0, 0, 0], run.B.ToArray());
        Assert.Equal([0, 0, 0, 0, 0, 0, 1, 0, 0], run.Out.ToArray());
        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 1, 1], run.Told.ToArray());
    }

    [Fact]
    public void A_cohort_that_leaves_counts_inside_a_delay() =>
        Near([0, 50, 50 * Math.Exp(-1)], new Waiting().Simulate([4.9, 5, 7], Tight, Cancel).Heard);

    [Fact]
    public void Racing_waits_split_a_cohort_by_who_comes_first()
    {
        var run = new Waiting { Wait = Sojourn.Fixed(5), Rival = Sojourn.Uniform(3, 11) }.Simulate([6], Tight, Cancel);
        Near([0, 75, 25], [run.Inside[0], run.Done[0], run.Lost[0]]);
    }

    [Fact]
    public void Racing_fixed_waits_of_one_length_are_refused() =>
        Mentions(Assert.Throws<ModelException>(() => new Waiting { Rival = Sojourn.Fixed(5) }.Start()), "Finish",
            "Quit", "Inside");

    [Theory]
    [InlineData("fixed(0)")]
    [InlineData("fixed(1e-9)")]
    [InlineData("fixed(1e-20)")]
    [InlineData("exponential(0)")]
    [InlineData("exponential(1e-9)")]
    [InlineData("gamma(1e-9,2.5)")]
    [InlineData("lognormal(1e-9,1e-9)")]
    [InlineData("uniform(0,1e-9)")]
    public void A_latent_period_of_next_to_nothing_gives_the_sir_model(string latent)
    {
        var sir = new KermackMcKendrick { Beta = 0.0006, Tau = 4 }.Simulate([10, 30, 100], Tight, Cancel);
        var simulation = new Seirs { Latent = Sojourn.Parse(latent) }.Start(Within(1e-8));
        for (int row = 0; row < 3; row++)
        {
            simulation.AdvanceTo(sir.Times[row], Cancel);
            Near(sir.I[row], simulation.State.I, 1e-6);
        }

        Assert.InRange(simulation.Steps, 1, 400);
    }

    [Theory]
    [InlineData("fixed(1e-15)")]
    [InlineData("gamma(1e-12,0.5)")]
    [InlineData("gamma(1e-9,3)")]
    [InlineData("exponential(1e-15)")]
    public void A_pulse_into_a_wait_too_short_for_the_clock_is_not_lost(string wait) =>
        Near(10, new Waiting { Inside = 0, Wait = Sojourn.Parse(wait), Arrivals = [5000] }
            .Simulate([5001], Tight, Cancel).Done[0], 1e-6);

    [Theory]
    [InlineData("gamma({0},3)")]
    [InlineData("gamma({0},0.5)")]
    [InlineData("lognormal({0},{0})")]
    [InlineData("weibull({0},2.5)")]
    public void Nor_is_one_that_many_leave_within_the_rounding_of_the_clock(string family)
    {
        foreach (double mean in Enumerable.Range(0, 32).Select(index => 1e-5 / Math.Pow(1.8, index)))
        {
            Sojourn wait = Sojourn.Parse(string.Format(CultureInfo.InvariantCulture, family, mean));
            Assert.All([3, 100, 1000], time =>
                Near(10, new Waiting { Inside = 0, Wait = wait, Arrivals = [time] }
                    .Simulate([time + 1], null, Cancel).Done[0], 1e-6));
        }
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e-12)]
    [InlineData(1e-20)]
    public void A_trickle_keeps_its_size_when_the_last_of_a_large_cohort_has_left(double inflow)
    {
        foreach (double longest in Enumerable.Range(0, 20).Select(index => 2.1 + 0.37 * index))
        {
            Waiting model = new() { Inflow = inflow, Wait = Sojourn.Uniform(1.63, longest) };
            Near(inflow * model.Wait.Mean, model.Simulate([longest + 0.5], null, Cancel).Inside[0], 1e-6);
        }
    }

    [Theory]
    [InlineData("gamma(4.3,1.2)", "gamma(3.1,3)", 2.4, 1e-6)]
    [InlineData("gamma(5.9,1.2)", "gamma(13,4)", 11, 1e-6)]
    [InlineData("gamma(3.6,2.7)", "gamma(3.4,3)", 15, 1e-9)]
    [InlineData("gamma(5,3)", "gamma(9.4,2.2)", 1.2, 1e-9)]
    [InlineData("exponential(4.8)", "lognormal(6.3,3)", 7.4, 1e-6)]
    public void A_signal_that_rises_from_nothing_neither_crawls_nor_turns_negative(
        string latent, string ill, double lag, double tolerance)
    {
        var simulation = new Reporting
        {
            Latent = Sojourn.Parse(latent),
            Ill = Sojourn.Parse(
            ill),
            Lag = Sojourn.Fixed(lag)
        }.Start(Within(tolerance));
        simulation.AdvanceTo(40 - lag, Cancel);
        double recovered = simulation.State.R;
        simulation.AdvanceTo(40, Cancel);
        Near(recovered, simulation.State.Reported, 10 * tolerance);
        Assert.InRange(simulation.Steps, 1, 200);
    }

    [Theory]
    [InlineData("weibull(0.671,4.16)", "fixed(13.5)", "uniform(0.1775,0.5325)")]
    [InlineData("exponential(23.2)", "uniform(1.555,4.665)", "uniform(0.1775,0.5325)")]
    [InlineData("weibull(4.27,4.12)", "fixed(2.32)", "exponential(1.54)")]
    public void Rounding_below_zero_in_a_delayed_flow_is_no_overdraft(string first, string second, string lag) => Near(
        1, new TwoWaits { First = Sojourn.Parse(first), Second = Sojourn.Parse(second), Lag = Sojourn.Parse(lag) }
            .Simulate([600], null, Cancel).Told[0], 1e-5);

    [Fact]
    public void A_wait_of_ten_years_returns_everybody_on_time()
    {
        var run = new Seirs { Immunity = Sojourn.Fixed(3650) }.Simulate([3650, 3700, 3900], Tight, Cancel);
        Near(run.S[0] + run.R[0], run.S[2], 1e-6);
        Near([1000, 1000, 1000], run.N);
        Near(new Seirs().Simulate([50], Tight, Cancel).R[0], run.Waning[1]);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(50)]
    [InlineData(1e7)]
    public void A_fast_rate_may_compete_with_a_wait(double loss)
    {
        var simulation = new Waiting { Inside = 0, Inflow = 7, Loss = loss, Wait = Sojourn.Gamma(2, 2.5) }.Start(Tight);
        simulation.AdvanceTo(200, Cancel);
        Near(7 * (1 - Math.Pow(1 + loss * 0.8, -2.5)) / loss, simulation.State.Inside);
        Assert.InRange(simulation.Steps, 1, 500);
    }

    [Fact]
    public void Initial_ages_are_cut_at_the_end_of_the_wait_and_normalised() =>
        Near([100, 80, 20, 0], new Aged { Oldest = 50 }.Simulate([0, 1, 4, 5.5], Tight, Cancel).Inside);

    [Fact]
    public void Initial_ages_may_run_to_where_the_survival_vanishes()
    {
        // Each age a survives t more with chance (6 − a − t) / (6 − a).
        double expected = 100 * (4 + 2 * Math.Log(2.0 / 6)) / 6;
        var run = new Aged { Oldest = 50, Wait = Sojourn.Uniform(0, 6) }.Simulate([2], Tight, Cancel);
        Near([expected, 100 - expected], [run.Inside[0], run.Done[0]]);
    }

    [Fact]
    public void A_narrow_window_of_age_is_seen() =>
        Near([0.025, 0.025, 0], new Aged().Simulate([0, 2, 3.5], Tight, Cancel).InWindow, 1e-8, 1e-14);

    [Fact]
    public void Initial_ages_that_the_wait_rules_out_are_refused() =>
        Mentions(Assert.Throws<ModelException>(() => new Aged { Youngest = 6, Oldest = 7 }.Start()), "Ages", "Inside");

    [Theory]
    [InlineData(2.5)]
    [InlineData(0.6)]
    public void The_renewal_equation_grows_at_the_rate_of_Euler_and_Lotka(double shape)
    {
        var run = new Renewal { Generation = Sojourn.Gamma(5, shape) }.Simulate([200, 210], Within(1e-9), Cancel);
        Near((Math.Pow(2, 1 / shape) - 1) * shape / 5, Math.Log(run.Ever[1] / run.Ever[0]) / 10, 1e-7);
    }

    [Fact]
    public void A_lag_follows_the_method_of_steps() =>
        Near([0.5 * Math.Exp(0.5), 0.5 * Math.Exp(1.5 - (Math.Exp(0.5) - 1))], new Hutchinson()
            .Simulate([1, 2], Tight, Cancel).N);

    [Fact]
    public void A_flow_total_counts_its_own_flow_only()
    {
        var run = new Waiting { Wait = Sojourn.Exponential(4), Loss = 0.75 }.Simulate(60, 1, Tight, Cancel);
        Assert.Equal(0, run.Finish[0]);
        for (int row = 1; row <= 60; row++)
        {
            Near(25 * (Math.Exp(1 - row) - Math.Exp(-row)), run.Finish[row]);
        }
    }

    [Fact]
    public void An_outbreak_comes_back_from_a_deep_trough()
    {
        FatalLogistic model = new() { Beta = 0.012 };
        var loose = model.Simulate(100, 0.25, Within(1e-8), Cancel);
        var tight = model.Simulate(100, 0.25, Within(1e-11), Cancel);
        Assert.InRange(tight.I.ToArray().Min(), 1e-100, 1e-20);
        Assert.InRange(tight.I[200..].ToArray().Max(), 100, 2000);
        Near(tight.I, loose.I, 1e-4);
    }

    [Theory]
    [InlineData("fixed(10)")]
    [InlineData("gamma(10,30)")]
    [InlineData("lognormal(10,2)")]
    public void Memory_stops_growing_past_the_reach_of_the_kernels(string immunity)
    {
        RunDriver driver = new(new TemporaryImmunity { Immunity = Sojourn.Parse(immunity) });
        driver.AdvanceTo(500, Cancel);
        int early = driver.PastEntryCount;
        driver.AdvanceTo(5000, Cancel);
        Assert.InRange(driver.PastEntryCount, 1, 1.5 * early + 5);
    }

    [Theory]
    [InlineData(10, 180, 1e-6)]
    [InlineData(23, 365, 1e-6)]
    [InlineData(10, 200, 1e-8)]
    public void The_first_to_leave_a_fixed_wait_are_those_who_first_entered_it(int shape, int days, double tolerance)
    {
        Seirs model = new()
        {
            S = 1e6,
            I = 0,
            Latent = Sojourn.Gamma(4, shape),
            Infectious = Sojourn.Exponential(6),
            Immunity = Sojourn.Fixed(days),
        };
        var run = model.Simulate(days + 40, 1, Within(tolerance), Cancel);
        Near(run.Recovery[1..40], run.Waning[(days + 1)..^1], 100 * tolerance, 100 * tolerance);
    }

    [Fact]
    public void Cohorts_are_forgotten_too_where_nothing_else_enters()
    {
        double[] days = [.. Enumerable.Range(1, 600)];
        RunDriver driver = new(new Waiting { Wait = Sojourn.Gamma(2, 4), Lag = Sojourn.Fixed(1), Arrivals = days });
        driver.AdvanceTo(100, Cancel);
        int early = driver.PastEntryCount;
        driver.AdvanceTo(600, Cancel);
        Assert.InRange(driver.PastEntryCount, 1, 1.5 * early + 5);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-10)]
    public void A_hazard_that_rises_from_0_can_race_a_singular_wait(double tolerance)
    {
        // A hazard of age / 81 is that of a Weibull wait of shape 2, which has no rounding near age 0.
        Sojourn rising = Sojourn.FromHazard(age => age / 81), closed = Sojourn.Weibull(9 * Math.Sqrt(Math.PI / 2), 2);
        foreach (Sojourn rival in new[] { Sojourn.Weibull(5.3, 0.8), Sojourn.Gamma(9, 3.7) })
        {
            double[] Left(Sojourn wait) =>
                [.. new Waiting { Wait = wait, Rival = rival }.Simulate(12, 3, Within(tolerance), Cancel).Done];
            Near(Left(closed), Left(rising), 100 * tolerance);
        }
    }
}
