using CsCheck;
using EpiGen.Ensembles;
using EpiGen.Tests.Models;
using Gallery;

namespace EpiGen.Tests.Ensembles;

public class EnsembleTests
{
    static readonly Seirs[] Varied = [.. Enumerable.Range(0, 43).Select(index => new Seirs
    {
        Beta = 0.05 * Math.Pow(1.13, index),
        Immunity = index % 3 == 0 ? Sojourn.Exponential(50) : Sojourn.Never,
        Latent = index % 11 == 5 ? Sojourn.Gamma(3, 2.5) : Sojourn.Exponential(index % 13 == 7 ? 1e-7 : 3),
    })];

    [Fact]
    public void Each_run_meets_the_tolerance()
    {
        List<int> order = [];
        Varied.SimulateEach(100.5, 1, (index, run) =>
        {
            order.Add(index);
            Same(Varied[index].Simulate(100.5, 1, Within(1e-11)), run, 1e-7);
        }, Within(1e-8), cancellationToken: Cancel);
        Assert.Equal(Enumerable.Range(0, Varied.Length), order);
    }

    [Fact]
    public void A_lane_equals_a_single_run() => Seeded.ForEach(Gen.Double.Unit.Array[3].Array[1, 9], 10, draws =>
    {
        FoxRabies[] models = [.. draws.Select(
            draw => new FoxRabies { Capacity = 0.5 + 5 * draw[0], Beta = 40 + 60 * draw[1], E = 0.1 * draw[2] })];
        models.SimulateEach(3, 0.01, (index, run) => Same(models[index].Simulate(3, 0.01, Tight), run, 3e-5));
    });

    [Fact]
    public void A_result_does_not_depend_on_its_neighbours_or_the_threads()
    {
        double[][] together = new double[Varied.Length][];
        Varied.SimulateEach(
            100, 7, (index, run) => together[index] = [.. run.I, .. run.Infection], cancellationToken: Cancel);
        for (int index = 0; index < Varied.Length; index++)
        {
            Varied[index..(index + 1)].SimulateEach(
                100, 7, (_, run) => Near(together[index], [.. run.I, .. run.Infection], 0), cancellationToken: Cancel);
        }
    }

    [Fact]
    public void Columns_may_be_read_in_any_order_also_after_a_long_run()
    {
        Dengue[] models = [.. Enumerable.Range(0, 20).Select(index => new Dengue { Beta = 0.3 + 0.02 * index })];
        models.SimulateEach(400, 3, (index, run) =>
        {
            string name = ((Trajectory)run).Names[index * 5 % 12];
            Near(((Trajectory)models[index].Simulate(400, 3, Tight, Cancel))[name], ((Trajectory)run)[name], 1e-7);
        }, Within(1e-9), cancellationToken: Cancel);
    }

    [Fact]
    public void A_column_does_not_depend_on_which_others_are_read_or_when()
    {
        Seir[] models = [.. Enumerable.Range(0, 40).Select(index =>
            new Seir { Beta = 0.3 + 0.01 * index, Latent = Sojourn.Exponential(
                4), Infectious = Sojourn.Exponential(5) })];
        Dictionary<(int, string), double[]> whole = [];
        models.SimulateEach(120, 1, (index, run) =>
        {
            Trajectory named = run;
            Same(models[index].Simulate(120, 1, Tight), named, 1e-5);
            Assert.All(named.Names, name => whole[(index, name)] = named[name].ToArray());
        }, cancellationToken: Cancel);

        // Each column is first read in the middle of a later batch, while a span of another is held.
        string[] names = ["S", "Recovery", "I", "Reports", "Infection"];
        models.SimulateEach(120, 1, (index, run) =>
        {
            ReadOnlySpan<double> held = run.S;
            Assert.Equal(whole[(index, names[index / 9])], ((Trajectory)run)[names[index / 9]]);
            Assert.Equal(whole[(index, "S")], held);
        }, new() { MaxThreads = 1 }, cancellationToken: Cancel);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_run_with_memory_has_the_same_bits_in_a_column_that_no_earlier_run_was_asked_for(int threads)
    {
        Seir[] models = [.. Enumerable.Range(0, 70).Select(index => new Seir { Beta = 0.3 + 0.01 * index })];
        int compared = 0;
        models.SimulateEach(90, 1, (index, run) =>
        {
            Seir.ModelRun alone = models[index].Simulate(90, 1, null, Cancel);
            Assert.Equal(alone.I, run.I);
            Assert.Equal(index < 55 ? [] : alone.Onset, index < 55 ? [] : run.Onset);
            Assert.Equal(index < 60 ? [] : alone.Reports, index < 60 ? [] : run.Reports);
            compared++;
        }, new() { MaxThreads = threads }, cancellationToken: Cancel);
        Assert.Equal(models.Length, compared);
    }

    [Fact]
    public void An_output_that_is_not_a_number_fails_its_run_before_the_callback()
    {
        List<string> log = [];
        Signals[] models =
            [.. Enumerable.Range(0, 20).Select(index => new Signals { Threshold = index == 17 ? 0.5 : 0 })];
        models.SimulateEach(5, 1, (index, run) => log.Add($"{index} ran"), null,
            (index, failure) => log.Add($"{index} {failure.Message}"), Cancel);
        Assert.Equal(20, log.Count);
        Assert.Matches("^17 .*Excess is not a number",
            Assert.Single(log, line => !line.EndsWith("ran", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_delayed_signal_that_is_not_a_number_fails_its_run_although_nothing_reads_it()
    {
        List<int> failed = [];
        Lagging[] models = [new(), new() { Threshold = 0.5 }, new()];
        models.SimulateEach(5, 1, (_, _) => { }, null, (index, _) => failed.Add(index), Cancel);
        Assert.Equal([1], failed);
    }

    [Fact]
    public void An_output_that_fails_only_when_it_is_read_fails_its_own_run()
    {
        List<int> read = [], failed = [];
        Lagging[] models = [.. Enumerable.Range(0, 12)
            .Select(index => new Lagging { Gain = index is 0 or 5 ? double.PositiveInfinity : 1 })];
        models.SimulateEach(5, 1, (index, run) => read.Add(run.Seen.Length == 6 ? index : -1), null,
            (index, _) => failed.Add(index), Cancel);
        Assert.Equal([0, 5], failed);
        Assert.Equal(Enumerable.Range(0, 12).Except(failed), read);
    }

    [Fact]
    public void Nor_does_it_fail_one_that_leaves_it_unread()
    {
        int reported = 0;
        Lagging[] models = [.. Enumerable.Range(0, 20)
            .Select(index => new Lagging { Gain = index % 2 == 1 ? double.PositiveInfinity : 1 })];
        models.SimulateEach(
            5, 1, (index, run) => reported += (index == 0 ? run.Seen : run.X).Length / 6, cancellationToken: Cancel);
        Assert.Equal(20, reported);
    }

    [Fact]
    public void A_callback_may_read_columns_from_several_threads()
    {
        Seirs[] models = [.. Enumerable.Range(0, 24).Select(index => new Seirs { Beta = 0.5 + 0.05 * index })];
        string[] names = ["S", "Infection", "Onset", "N"];
        double[][] expected = new double[models.Length][];
        models.SimulateEach(100, 0.1, (index, run) => expected[index] =
            [.. names.Select(name => Total(run, name))], cancellationToken: Cancel);
        for (int repeat = 0; repeat < 30; repeat++)
        {
            models.SimulateEach(100, 0.1, (index, run) =>
                Parallel.For(0, names.Length, name => Assert.Equal(expected[index][name], Total(run, names[name]))),
                new() { MaxThreads = 1 }, cancellationToken: Cancel);
        }

        static double Total(Trajectory run, string name) => run[name].ToArray().Sum();
    }

    [Fact]
    public void Models_may_differ_in_their_axes()
    {
        Mixing[] models =
            [.. Enumerable.Range(0, 12).Select(index => Mixing.Of(1 + index % 3) with { Beta = 0.3 + 0.1 * index })];
        models.SimulateEach(
            30, 1, (index, run) => Same(models[index].Simulate(30, 1, Tight), run, 1e-5), cancellationToken: Cancel);
    }

    [Fact]
    public void Seasons_and_start_times_are_each_runs_own()
    {
        Seasonal[] models =
            [.. Enumerable.Range(0, 16).Select(index => new Seasonal { T = -index, Period = 10 + index })];
        models.SimulateEach(
            60, 1, (index, run) => Same(models[index].Simulate(60, 1, Tight), run, 1e-5), cancellationToken: Cancel);
    }

    [Fact]
    public void A_failed_run_is_reported_in_its_turn_and_harms_no_other()
    {
        Seasonal[] models = [new(), new() { Period = -1 }, new() { Harvest = 50 }, new()];
        List<string> log = [];
        models.SimulateEach(50, 1, (index, run) => log.Add($"{index}: {run.X[^1]}"), null,
            (index, failure) => log.Add($"{index}: {failure.GetType().Name}"), Cancel);
        Assert.Equal([log[0], "1: ModelException", "2: ComputationException", "3" + log[0][1..]], log);

        int reported = 0;
        Mentions(Assert.Throws<ComputationException>(
            () => models.SimulateEach(50, 1, (_, _) => reported++, cancellationToken: Cancel)), "2 of 4", "Period");
        Assert.Equal(2, reported);
    }

    [Fact]
    public void A_run_kept_past_its_callback_says_so()
    {
        Seirs.ModelRun kept = default;
        Varied[..1].SimulateEach(10, 1, (_, run) => kept = run, cancellationToken: Cancel);
        Assert.Throws<InvalidOperationException>(() => kept.I[0]);
    }

    [Fact]
    public void Cancelling_or_throwing_in_the_callback_stops_the_ensemble()
    {
        Seirs[] models = [.. Enumerable.Repeat(new Seirs(), 1000)];
        using CancellationTokenSource source = new();
        int reported = 0;
        Assert.Throws<OperationCanceledException>(() => models.SimulateEach(10, 1, (_, _) =>
        {
            reported++;
            source.Cancel();
        }, cancellationToken: source.Token));
        Assert.Equal(1, reported);
        Assert.Throws<FormatException>(
            () => models.SimulateEach(10, 1, (_, _) => throw new FormatException(), cancellationToken: Cancel));
    }

    [Fact]
    public void A_thread_gets_three_batches_ahead_of_a_slow_run_and_no_further()
    {
        Assert.SkipWhen(Environment.ProcessorCount < 2, "It needs two cores.");
        const int LastAhead = 4 * 8 - 1;
        using ManualResetEventSlim isAhead = new();
        double[] alone = [.. Varied.Select(_ => double.NaN)];
        Varied.SimulateEach(50, 1, (index, run) => alone[index] =
            run.Infection[^1], new() { MaxThreads = 1 }, cancellationToken: Cancel);
        List<double> reported = [];
        int furthest = 0;
        Ensemble.Run(Varied.Length, ModelAt, 50, 1, new() { MaxThreads = 2 },
            (_, _, run, _) => reported.Add(run["Infection"][^1]), Cancel);
        Assert.Equal(alone, reported);

        Seirs ModelAt(int index)
        {
            if (index == 0)
            {
                Assert.True(isAhead.Wait(TimeSpan.FromMinutes(1), Cancel));
                Thread.Sleep(100);
                Assert.Equal(LastAhead, Volatile.Read(ref furthest));
            }

            Volatile.Write(ref furthest, index);
            if (index == LastAhead)
            {
                isAhead.Set();
            }

            return Varied[index];
        }
    }

    [Fact]
    public void More_runs_allocate_no_more()
    {
        long Allocated(int count)
        {
            Seirs[] models = [.. Enumerable.Repeat(new Seirs(), count)];
            long before = GC.GetAllocatedBytesForCurrentThread();
            models.SimulateEach(
                50, 1, (_, _) => { }, new() { MaxThreads = 1 }, cancellationToken: CancellationToken.None);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(16);
        Assert.InRange(Allocated(800), 0, Allocated(16) + 500);
    }

    static void Same(Trajectory expected, Trajectory actual, double relative)
    {
        Assert.Equal(expected.Times, actual.Times);
        Assert.All(expected.Names, name => Near(expected[name], actual[name], relative, 1e-6 * relative));
    }
}
