using System.Collections.Concurrent;
using EpiGen.Runs;
using static EpiGen.Analysis.Tests.RandomModels.GraphMaker;

namespace EpiGen.Analysis.Tests.RandomModels;

/// <summary>
/// What must hold for any model. EPIGEN_RANDOM_MODELS sets how many graphs each test draws, and EPIGEN_RANDOM_SEED the
/// first seed.
/// </summary>
public class RandomModelTests
{
    const double Tolerance = 1e-7;

    /// <summary>Errors of single steps add up, and grow with an outbreak.</summary>
    const double MostTolerances = 100;

    /// <summary>A compartment under this share of the population is compared in absolute terms.</summary>
    const double Small = 1e-4;

    [Fact]
    public void Individuals_are_conserved_and_nothing_is_negative() => ForEachSeed(seed =>
    {
        GraphMaker maker = new(seed);
        Graph graph = maker.Any();
        Trajectory run = new RunDriver((IModel)graph).Record(OutputTimes.Every(0, maker.Until, 0.37), Cancel);
        Assert.All(Rows(run, graph), sizes => Near(graph.Population, sizes.Sum(), 2e-5));
        Assert.All(run.Names, name => Assert.True(run[name].ToArray().Min() >= 0, name));
    });

    [Fact]
    public void Tolerances_agree() => ForEachSeed(CheckTolerances);

    [Fact]
    public void They_do_where_a_wait_passes_next_to_nobody_on_to_another() => CheckTolerances(5271);

    [Fact]
    public void Simulate_AdvanceTo_and_SimulateEach_agree() => ForEachSeed(seed =>
    {
        GraphMaker maker = new(seed);
        Graph graph = maker.Any();
        double[][] simulated = Run(graph, maker.Times);
        RunDriver advanced = new((IModel)graph, Within(Tolerance)), changed = new((IModel)graph, Within(Tolerance));
        Agree(simulated, [.. maker.Times.Select(time => Advance(advanced, time))]);
        Agree(simulated, [.. maker.Times.Select(time =>
        {
            changed.Change((IModel)graph);
            return Advance(changed, time);
        })]);

        List<double[]> each = [];
        Ensembles.Ensemble.Run(1, _ => (IModel)graph, maker.Until, maker.Times[0], Within(Tolerance),
            (_, _, run, failure) => each.AddRange(failure is null ? Rows(run, graph)[1..] : throw failure), Cancel);
        Agree(simulated, [.. each]);
    });

    [Fact]
    public void A_gamma_wait_equals_its_Erlang_chain() => ForEachSeed(seed =>
    {
        GraphMaker maker = new(seed);
        SwitchedGraph graph = maker.Switched(WaitKinds.Erlang);
        ErlangChain chain = new(graph, maker.Stages);
        Agree([.. Run(chain.Model(), maker.Times).Select(chain.Merge)], Run(graph, maker.Times));
    });

    [Fact]
    public void Units_of_time_and_of_people_do_not_matter() => ForEachSeed(seed =>
    {
        double day = ((double[])[1 / 365.0, 24, 86_400, 1])[seed / 6 % 4];
        double person = ((double[])[1e-9, 1e6, 1])[seed / 24 % 3];
        (GraphMaker plain, GraphMaker scaled) = (new(seed), new(seed, day, person));
        Agree(Run(plain.Any(), plain.Times),
            [.. Run(scaled.Any(), scaled.Times).Select(sizes => Array.ConvertAll(sizes, size => size / person))]);
    });

    [Fact]
    public void An_output_is_the_rate_of_the_flow_that_it_repeats() => ForEachSeed(seed =>
    {
        GraphMaker maker = new(seed);
        SwitchedGraph graph = maker.Switched(seed % 2 == 0 ? WaitKinds.Any : WaitKinds.Exponential);
        const double moment = 1e-7;
        var run = graph.Simulate(
            [.. maker.Times.SelectMany(time => (double[])[time, time + moment])], Within(Tolerance), Cancel);
        for (int row = 1; row < run.Times.Length; row += 2)
        {
            double moved = Enumerable.Range(0, graph.Node.Count).Sum(node => run.Infection[node][row]);
            Near(moved / moment, run.Incidence[row], 1e-3, 1e-6 * graph.Population);
        }
    });

    [Fact]
    public void An_outbreak_grows_just_where_R0_is_over_1() => ForEachSeed(CheckThreshold);

    [Fact]
    public void It_lasts_even_beside_a_compartment_that_holds_1e_minus_31_of_all() => CheckThreshold(781);

    static void CheckTolerances(int seed)
    {
        GraphMaker maker = new(seed);
        Graph graph = maker.Any();
        double[][] exact = Run(graph, maker.Times, 1e-9);
        Assert.All([1e-4, 1e-6], tolerance => Agree(exact, Run(graph, maker.Times, tolerance), tolerance));
    }

    static void CheckThreshold(int seed)
    {
        SmoothGraph graph = new GraphMaker(seed).Smooth(seed % 3 == 0 ? WaitKinds.Exponential : WaitKinds.Any);
        graph = graph with
        {
            Season = 0,
            S = graph.Population,
            X = [.. graph.Entry.Select(share => 1e-60 * share)],
            Return = [.. graph.Return.Select(rate => rate + 0.02)],
            Infectivity = [0.1 + graph.Infectivity[0], .. graph.Infectivity[1..]],
        };
        double wanted = seed % 2 == 0 ? 0.95 : 1.05, factor = wanted / graph.Analyze(Cancel).R0!.Value;
        graph = graph with { Infectivity = [.. graph.Infectivity.Select(value => value * factor)] };
        var analysis = graph.Analyze(Cancel);
        Near(wanted, analysis.R0, 1e-6);
        Assert.Equal(wanted > 1 ? 1 : 0, analysis.Endemic.Count);

        // Each seed is a typical case, so short of the threshold it leads to R0 + R0² + … in all.
        double span = 40 * analysis.GenerationTime!.Value;
        var run = graph.Simulate([span, 2 * span, 3 * span], cancellationToken: Cancel);
        double[] cases = [.. Enumerable.Range(0, 3)
            .Select(row => Enumerable.Range(0, graph.Node.Count).Sum(node => run.Infection[node][row]))];
        Assert.Equal(wanted > 1, cases[2] > cases[1] || cases.Sum() > 1e-10);
        Assert.True(wanted > 1 || cases.Sum() <= 1.0001e-60 * wanted / (1 - wanted), $"{cases.Sum()} cases");
    }

    static void ForEachSeed(Action<int> check)
    {
        ConcurrentBag<(int Seed, string Message)> failures = [];
        foreach (int seed in Enumerable.Range(Setting("EPIGEN_RANDOM_SEED", 0), Setting("EPIGEN_RANDOM_MODELS", 36)))
        {
            if (Record.Exception(() => check(seed)) is { } failure)
            {
                failures.Add((seed, failure.Message.ReplaceLineEndings(" ")));
            }
        }

        Assert.True(failures.IsEmpty,
            string.Join('\n', failures.Order().Select(each => $"Seed {each.Seed}: {each.Message}")));

        static int Setting(string name, int otherwise) =>
            Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, null) : otherwise;
    }

    static double[] Advance(RunDriver driver, double time)
    {
        driver.AdvanceTo(time, Cancel);
        return [.. driver.Compartments];
    }

    static double[][] Run(Graph graph, double[] times, double tolerance = Tolerance) =>
        Rows(new RunDriver((IModel)graph, Within(tolerance) with { MaxSteps = 30_000 }).Record(times, Cancel), graph);

    static double[][] Rows(Trajectory run, Graph graph) =>
    [
        .. Enumerable.Range(0, run.Times.Length)
            .Select(row => run.Names.Take(1 + graph.Node.Count).Select(name => run[name][row]).ToArray()),
    ];

    static void Agree(double[][] expected, double[][] actual, double tolerance = Tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        (double error, int row, int column) = expected.SelectMany((sizes, row) => sizes.Select((size, column) =>
            (Math.Abs(actual[row][column] - size) / (tolerance * (size + Small * sizes.Sum())), row, column))).Max();
        Assert.True(error <= MostTolerances,
            $"row {row}, column {column} is {actual[row][column]}, not {expected[row][column]}: "
            + $"{error:F0} times {tolerance}");
    }
}
