using EpiGen.Runs;
using EpiGen.Taylor;
using EpiGen.Tests.Models;
using Gallery;

namespace EpiGen.Tests.Solving;

/// <summary>The traps of Taylor series, for one run and in lanes.</summary>
public class TaylorTests
{
    [Fact]
    public void A_series_with_gaps_is_not_taken_for_a_polynomial() => Holds(
        new Sparse(), until: 2, "X", Math.Exp(-32 / 5.0));

    [Fact]
    public void What_lies_hidden_ahead_is_found()
    {
        Holds(new Hidden(), until: 100, "After", 41);
        Holds(new Hidden(), until: 100, "Around", 1 + 3 * Math.Sqrt(Math.PI));
    }

    [Fact]
    public void A_flow_is_right_though_no_size_shows_it()
    {
        Holds(new Unseen { Wave = 0.5 }, until: 100, "Births", 100 * (100 + 0.5 * (1 - Math.Cos(100))));
        Holds(new Unseen { Ripple = 0.5 }, until: 100, "Trickle", 100 + 0.5 * (1 - Math.Cos(100)));
    }

    [Fact]
    public void So_is_a_delayed_signal_that_starts_at_0() =>
        Holds(new Weekly(), until: 8, "Heard", 7 + 7 * Math.Sin(7));

    [Theory]
    [InlineData(1, 2.5)]
    [InlineData(0, 0)]
    public void A_ratio_of_nobody_to_nobody_takes_its_limit(double arrivals, double expected) =>
        Holds(new Settling { Arrivals = arrivals }, until: 10, "Exposure", expected);

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-5)]
    [InlineData(1e-7)]
    public void A_threshold_that_is_only_grazed_is_crossed(double depth) => Near(
        8 * 2 * Math.Acos(1 - depth),
        new Swinging { Threshold = 3 - depth }.Simulate([50], Within(1e-12), Cancel).Above[0], 1e-4);

    [Fact]
    public void A_size_that_dips_below_0_within_a_step_is_refused()
    {
        Holds(new Dipping { Stock = 0.6 }, until: 4, "Stock", 4.6);
        Dipping model = new() { Stock = 0.4 };
        Mentions(Assert.Throws<ComputationException>(() => model.Simulate([4], Tight, Cancel)), "Stock negative");
        Mentions(Assert.Throws<ComputationException>(() => InLanes(model, 4, "Stock")), "Stock negative");
    }

    [Fact]
    public void Smooth_models_need_no_other_method_and_stiff_ones_get_it()
    {
        static long RightHandSides(IModel model)
        {
            RunDriver driver = new(model);
            driver.AdvanceTo(60, Cancel);
            return driver.Counts.RightHandSides;
        }

        Mixing groups = Mixing.Of(20) with { Latent = Sojourn.Exponential(3), Infectious = Sojourn.Exponential(4) };
        IModel[] smooth = [new Dengue(), new Seasonal(), groups];
        Assert.Equal([0, 0, 0], smooth.Select(RightHandSides));
        Assert.NotEqual(0, RightHandSides(new Robertson()));
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-7)]
    [InlineData(1e-10)]
    public void Steps_outlast_a_fast_decay_and_keep_the_tolerance(double tolerance)
    {
        double[] times = [.. Enumerable.Range(1, 2000).Select(row => row * 0.37)];
        RunDriver driver = new(new Tracking(), Within(tolerance));
        Trajectory run = driver.Record(times, Cancel);
        Near([.. times.Select(Tracking.Exact)], run["X"], tolerance);
        Near([.. times.Select(time => Tracking.Left(time) - Tracking.Left(time - 0.37))], run["Leaving"], tolerance);

        // A plain series of degree p is stable for about 0.37 p + 1.3 lifetimes.
        Assert.InRange(driver.Steps, 1, times[^1] / (0.37 * TaylorTuning.DegreeFor(tolerance) + 1.3) / 1.5);
        Assert.Equal(0, driver.Counts.RightHandSides);
    }

    [Fact]
    public void Sizes_over_axes_are_the_same_whichever_is_read_first()
    {
        Mixing model = Mixing.Of(5);
        var (run, simulation) = (model.Simulate(30, 1, Tight, Cancel), model.Start(Tight));
        for (int day = 0; day <= 30; day++)
        {
            simulation.AdvanceTo(day, Cancel);
            var state = simulation.State;
            double first = day % 2 == 0 ? state.I[4] : state.E[0];
            Assert.Throws<ModelException>(() => simulation.Change(Mixing.Of(6)));
            Assert.Equal(
                [(day % 2 == 0 ? run.I[4] : run.E[0])[day], run.R[4][day], run.S[0][day]],
                [first, state.R[4], state.S[0]]);
        }
    }

    [Fact]
    public void A_run_with_more_steps_than_lanes_keep_gives_every_column()
    {
        Seasonal model = new();
        Trajectory alone = model.Simulate(3000, 0.7, Tight, Cancel);
        Seasonal[] models = [model];
        models.SimulateEach(
            3000, 0.7, (_, run) => Assert.All(alone.Names, name => Near(alone[name], ((Trajectory)run)[name], 1e-7)),
            Tight, cancellationToken: Cancel);
    }

    static void Holds(IModel model, double until, string column, double expected)
    {
        Near(expected, new RunDriver(model, Tight).Record([until], Cancel)[column][0], 1e-9);
        Near(expected, InLanes(model, until, column), 1e-9);
    }

    static double InLanes(IModel model, double until, string column)
    {
        double last = double.NaN;
        EpiGen.Ensembles.Ensemble.Run(1, _ => model, until, until, Tight,
            (_, _, run, failure) => last = failure is null ? run[column][^1] : throw failure, Cancel);
        return last;
    }
}
