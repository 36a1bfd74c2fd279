using EpiGen.Tests.Models;
using Gallery;

namespace EpiGen.Tests.Solving;

public class EventTests
{
    static readonly Waiting Empty = new() { Inside = 0, Wait = Sojourn.Never };

    [Fact]
    public void A_tally_is_current_for_the_switch_or_delay_that_alone_reads_it()
    {
        double[] times = [1.5, 2.3, 7];
        var run = new Tallies().Simulate(times, Within(1e-9), Cancel);
        Near([.. times.Select(time => 1 - Math.Exp(-time))], run.Unread, 1e-8);
        Near([.. times.Select(time => time - Math.Log(2))], run.Alarm, 1e-8);
        Near([.. times.Select(time => 1 - Math.Exp(1 - time))], run.Seen, 1e-8);
    }

    [Fact]
    public void No_window_of_the_clock_is_too_short()
    {
        var run = new Windows().Simulate([3650], cancellationToken: Cancel);
        Near([0.01, 522 * 0.01, 1], [run.Once[0], run.Weekly[0], run.Stepped[0]]);
        Near(581 * 2 * Math.Acos(0.9999), run.Crests[0], 1e-7);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 10)]
    [InlineData(0.3, 3)]
    [InlineData(0.30000000000000004, 3)]
    [InlineData(0.29999999999999993, 3)]
    [InlineData(0.3001, 4)]
    public void A_pulse_fires_once_and_shows_in_its_row(double time, int row)
    {
        var run = (Empty with { Arrivals = [time] }).Simulate(until: 1, every: 0.1, cancellationToken: Cancel);
        Assert.Equal(Enumerable.Range(0, 11).Select(each => each == row ? 10.0 : 0), run.Arrival.ToArray());
        Assert.Equal(Enumerable.Range(0, 11).Select(each => each >= row ? 10.0 : 0), run.Inside.ToArray());
    }

    [Fact]
    public void Pulses_before_the_start_are_past_and_repeated_times_each_fire() =>
        Assert.Equal(30, (Empty with { T = 2020, Arrivals = [2022, 2019, 2021, 2022] })
            .Simulate([2030], cancellationToken: Cancel).Inside[0]);

    [Fact]
    public void A_pulse_does_not_fire_again_after_a_change()
    {
        Waiting model = Empty with { Arrivals = [1, 2] };
        var simulation = model.Start();
        simulation.AdvanceTo(1, Cancel);
        simulation.Change(model);
        simulation.AdvanceTo(3, Cancel);
        Assert.Equal(20, simulation.State.Inside);
    }

    [Fact]
    public void A_pulse_enters_a_timed_compartment_at_age_0_and_leaves_it_from_all_ages()
    {
        var run = new Waiting { Inflow = 2, Arrivals = [1], Culls = [3] }.Simulate([3, 5, 6, 8], Tight, Cancel);
        Near([58, 12, 8, 10], run.Inside);
        Near([0, 50, 56, 58], run.Done);
        Near([58, 0, 0, 0], run.Cull);
    }

    [Fact]
    public void A_pulse_that_takes_more_than_there_is_stops_the_run() => Mentions(
        Assert.Throws<ComputationException>(() => new Waiting { Culls = [2], CullShare = 1.5 }
            .Simulate(3, cancellationToken: Cancel)), "time 2", "Cull", "Inside");

    [Theory]
    [InlineData("never")]
    [InlineData("fixed(100)")]
    public void Doses_stop_when_the_susceptibles_run_out(string stay)
    {
        var run = new Campaign { Stay = Sojourn.Parse(stay) }.Simulate([33, 34, 500], Within(1e-8), Cancel);
        Near([10, 0, 0], run.S, 1e-6);
        Near([990, 1000, 1000], run.V, 1e-7);
    }

    [Fact]
    public void Doses_without_a_guard_stop_the_run_where_they_overdraw()
    {
        var simulation = new Campaign { Guard = -1e9 }.Start();
        simulation.AdvanceTo(33.3, Cancel);
        Mentions(Assert.Throws<ComputationException>(() => simulation.AdvanceTo(40, Cancel)), "time 33.3333",
            "Vaccination", "S negative");
        Near(1000.0 / 30, simulation.Time);
        Near(1000, simulation.State.V);
    }

    [Fact]
    public void They_cannot_overdraw_a_timed_compartment_either() => Mentions(
        Assert.Throws<ComputationException>(
            () => new Campaign { Guard = -1e9, Stay = Sojourn.Fixed(100) }.Simulate(40, cancellationToken: Cancel)),
        "time 33.333", "Vaccination", "S negative");

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-6)]
    [InlineData(1e-9)]
    public void A_timed_compartment_that_runs_out_never_refills_wherever_the_steps_fall(double tolerance)
    {
        foreach (double doses in Enumerable.Range(0, 60).Select(index => 0.011 * Math.Pow(1.23, index)))
        {
            Campaign guarded = new() { Doses = doses, Stay = Sojourn.Fixed(1e6) };
            var run = guarded.Simulate([500 / doses, 1001 / doses, 2000 / doses], Within(tolerance), Cancel);
            Near([500, 0, 0], run.S, 100 * tolerance, 1e-6);
            Near([500, 1000, 1000], run.V, 100 * tolerance);

            var overdrawn = (guarded with { Guard = -1e9 }).Start(Within(tolerance));
            Mentions(Assert.Throws<ComputationException>(() => overdrawn.AdvanceTo(2000 / doses, Cancel)),
                "Vaccination", "S negative");
            Near(1000 / doses, overdrawn.Time, 100 * tolerance);
        }
    }

    [Fact]
    public void A_timed_compartment_that_would_have_to_slide_at_zero_ends_the_run()
    {
        var simulation =
            new Campaign { Doses = 39.1, Births = 9.82, Growth = 0.0239, Stay = Sojourn.Gamma(6.79, 0.554) }.Start();
        Assert.Throws<ComputationException>(() => simulation.AdvanceTo(100, Cancel));
        Assert.InRange(simulation.State.S, 0, 1e-6);
    }

    [Fact]
    public void Doses_that_outrun_births_slide_along_an_empty_compartment()
    {
        var run = new Campaign { Births = 10 }.Simulate([40, 60, 1000], Tight, Cancel);
        Near([200, 0, 0], run.S, 1e-8, 1e-9);
        Near([1200, 1600, 11000], run.V);
        Near([1200, 400, 9400], run.Vaccination);
    }

    [Theory]
    [InlineData("exponential(50)")]
    [InlineData("gamma(50,2)")]
    public void Doses_that_just_balance_waning_do_not_make_the_steps_crawl(string protection) =>
        Assert.All([1e-6, 1e-9], tolerance =>
        {
            Exhausted model = new() { S = 1000, I = 0, Period = Sojourn.Never, Protection = Sojourn.Parse(protection) };
            var run = model.Simulate([1e5], Within(tolerance) with { MaxSteps = 2000 }, Cancel);
            Near([0, 1000], [run.S[0], run.V[0]], 10 * tolerance, 1e4 * tolerance);
        });

    [Fact]
    public void Sliding_ends_when_births_overtake_the_doses()
    {
        // S runs out at t₁, V then grows as e^(0.01 t) up to 3000, and from there S rises as 0.15 t².
        double empty = (30 - Math.Sqrt(300)) / 0.3, free = empty + 100 * Math.Log(3000 / (30 * empty));
        var run = new Campaign { Growth = 0.01 }.Simulate([free - 1, free + 10], Tight, Cancel);
        Near([0, 15], run.S, 1e-7, 1e-8);
        Near([3000 * Math.Exp(-0.01), 3300], run.V);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void Each_group_runs_out_in_its_own_time(double waning)
    {
        var run = new GroupCampaign { Waning = waning }.Simulate([10, 100], Tight, Cancel);
        Near([100, 100], run.V["young"]);
        Near([waning == 0 ? 200 : 20 * (1 - Math.Exp(-10 * waning)) / waning, 300], run.V["old"]);
        Near([0, 0], run.V["none"], floor: 1e-12);
    }

    [Fact]
    public void A_threshold_on_the_state_is_located()
    {
        // I + S − ρ ln S is constant on each side, so the final size follows from three roots.
        static double Root(Func<double, double> f, double low, double high) =>
            MathNet.Numerics.RootFinding.Brent.FindRoot(f, low, high, 1e-12, 200);
        double up = Root(s => 100 + s - 400 * Math.Log(s) - (1000 - 400 * Math.Log(990)), 400, 990);
        double down = Root(s => s - 500 * Math.Log(s) - (up - 500 * Math.Log(up)), 1, 500);
        double final = Root(s => s - 400 * Math.Log(s) - (100 + down - 400 * Math.Log(down)), 1, down);
        Near(final, new Lockdown().Simulate([1000], Tight, Cancel).S[0]);
    }

    [Theory]
    [InlineData("exponential(5)")]
    [InlineData("gamma(5,3)")]
    public void A_lockdown_that_would_chatter_holds_prevalence_at_its_threshold(string period)
    {
        var run = new Lockdown { Remaining = 0.1, Threshold = 50, Period = Sojourn.Parse(period) }
            .Simulate([20, 30, 400], Within(1e-8), Cancel);
        Near([50, 50], run.I[..2], 1e-6);
        Assert.InRange(run.I[2], 0, 1e-3);
        Assert.InRange(run.DaysLocked[1] - run.DaysLocked[0], 1, 9);
    }

    [Theory]
    [InlineData("lognormal(10,5)")]
    [InlineData("exponential(10)")]
    [InlineData("gamma(10,0.8)")]
    public void Beds_fill_to_their_capacity_and_empty_again(string stay)
    {
        foreach (double capacity in new[] { 100, 200, 300, 700 })
        {
            Beds model = new() { Capacity = capacity, Stay = Sojourn.Parse(stay) };
            var (loose, tight) =
                (model.Simulate(200, 1, cancellationToken: Cancel), model.Simulate(200, 1, Within(1e-9), Cancel));
            Near(capacity, loose.H.ToArray().Max(), 1e-5);
            Near(tight.H, loose.H, 1e-4, 1e-6);
            Near(100_000, loose.S[^1] + loose.I[^1] + loose.H[^1] + loose.Dead[^1] + loose.R[^1], 1e-6);
        }
    }

    [Theory]
    [InlineData("fixed(7)")]
    [InlineData("gamma(7,3)")]
    [InlineData("exponential(7)")]
    public void A_threshold_on_delayed_reports_is_no_chatter(string lag)
    {
        Reacting model = new() { Lag = Sojourn.Parse(lag) };
        var exact = model.Simulate([60, 150], Tight, Cancel);
        Assert.All([1e-4, 1e-6, 1e-8],
            tolerance => Near(exact.S, model.Simulate([60, 150], Within(tolerance), Cancel).S, 100 * tolerance));
    }

    [Fact]
    public void A_slide_passes_the_jumps_of_a_fixed_wait_on_for_ever()
    {
        var simulation = new Held().Start();
        simulation.AdvanceTo(500, Cancel);
        Near(500, simulation.State.I, 1e-5);
        Assert.InRange(simulation.Steps, 1, 2000);
    }

    [Theory]
    [InlineData("fixed(5)", "gamma(30,3)")]
    [InlineData("fixed(5)", "exponential(30)")]
    [InlineData("uniform(2.5,7.5)", "gamma(30,3)")]
    public void An_outbreak_ends_cleanly_while_doses_hold_the_susceptibles_at_0(string period, string protection)
    {
        Exhausted model = new() { Period = Sojourn.Parse(period), Protection = Sojourn.Parse(protection) };
        var (loose, tight) =
            (model.Simulate([200], cancellationToken: Cancel), model.Simulate([200], Within(1e-9), Cancel));
        Near([0, 0, tight.R[0], 1000 - tight.R[0]], [loose.S[0], loose.I[0], loose.R[0], loose.V[0]], 1e-5, 1e-9);
    }

    [Fact]
    public void A_comparison_between_equals_is_no_chatter() =>
        Near(0.7 * Math.Exp(-20), new Tied().Simulate([200], Tight, Cancel).A[0]);

    [Fact]
    public void An_empty_age_group_stays_empty_and_spoils_nothing()
    {
        var run = new AgeGroups { S = [240_000, 579_990, 0] }.Simulate(100, 50, cancellationToken: Cancel);
        Assert.Equal([0, 0, 0], run.I["65+"].ToArray());
        Assert.InRange(run.R["0-19"][2], 1e5, 240_000);
    }

    [Fact]
    public void A_blow_up_names_the_time_the_compartment_and_the_flow()
    {
        var simulation = new Runaway().Start(Tight);
        simulation.AdvanceTo(0.999, Cancel);
        Near(1000, simulation.State.X, 1e-6);
        Mentions(Assert.Throws<ComputationException>(() => simulation.AdvanceTo(2, Cancel)), "time 1",
            "X blows up", "Growth");
    }

    [Fact]
    public void A_flow_that_ceases_to_be_a_number_is_named() => Mentions(
        Assert.Throws<ComputationException>(
            () => new Runaway { Power = 0, Ceiling = 3 }.Simulate(4, cancellationToken: Cancel)), "Growth becomes NaN");

    [Fact]
    public void A_table_need_only_last_as_long_as_the_run()
    {
        Runaway model = new() { Power = 0 };
        Near(6, model.Simulate([5], cancellationToken: Cancel).X[0]);
        Assert.IsType<IndexOutOfRangeException>(
            Assert.Throws<ComputationException>(() => model.Simulate([6], cancellationToken: Cancel)).InnerException);
    }
}
