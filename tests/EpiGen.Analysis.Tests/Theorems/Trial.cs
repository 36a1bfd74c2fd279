using System.Collections;
using System.Globalization;
using EpiGen.Contract;

namespace EpiGen.Analysis.Tests.Theorems;

/// <summary>One random case of a theorem. Set EPIGEN_SEED to draw other cases than the usual ones.</summary>
internal sealed class Trial(Random random)
{
    static readonly int Seed =
        int.Parse(Environment.GetEnvironmentVariable("EPIGEN_SEED") ?? "1990", CultureInfo.InvariantCulture);

    object? lastModel;

    /// <param name="draws">How many cases to draw.</param>
    /// <param name="atLeast">How many must meet the hypothesis, so that the test cannot pass by being empty.</param>
    /// <param name="test">Returns whether the case met the hypothesis, having asserted the conclusion if so.</param>
    public static void Run(int draws, int atLeast, Func<Trial, bool> test)
    {
        Random seeds = new(Seed);
        List<string> failures = [];
        int met = 0;
        for (int draw = 0; draw < draws; draw++)
        {
            Trial trial = new(new(seeds.Next()));
            try
            {
                met += test(trial) ? 1 : 0;
            }
            catch (Exception failure) when (failure is not OperationCanceledException)
            {
                failures.Add($"Draw {draw}: {Describe(trial.lastModel)}\n{failure}");
            }
        }

        Assert.True(failures.Count == 0, $"{failures.Count} of {draws} failed.\n{string.Join("\n", failures.Take(3))}");
        Assert.True(met >= atLeast, $"Only {met} of {draws} cases met the hypothesis.");
    }

    public double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());

    /// <summary>A number whose logarithm is spread evenly.</summary>
    public double Scale(double least, double most) => Math.Exp(Between(Math.Log(least), Math.Log(most)));

    public double[] Scales(int count, double least, double most) =>
        [.. Enumerable.Range(0, count).Select(_ => Scale(least, most))];

    /// <summary>The same, but 0 one time in five, since an absent flow changes a model's graph.</summary>
    public double ScaleOrZero(double least, double most) => Chance(0.2) ? 0 : Scale(least, most);

    public int Whole(int least, int most) => random.Next(least, most + 1);

    public bool Chance(double probability) => random.NextDouble() < probability;

    /// <summary>A waiting time of any family, whose mean is within the range.</summary>
    public Sojourn Wait(double least, double most)
    {
        double mean = Scale(least, most), spread = Between(0.05, 1);
        return Whole(0, 7) switch
        {
            0 => Sojourn.Exponential(mean),
            1 => Sojourn.Fixed(mean),
            2 => Sojourn.Uniform(mean * (1 - spread), mean * (1 + spread)),
            3 => Sojourn.Weibull(mean, Scale(0.6, 6)),
            4 => Sojourn.LogNormal(mean, mean * Scale(0.1, 1.5)),
            5 => Sojourn.Histogram([0, mean * spread, mean * (2 - spread), 2 * mean], [1, spread, 1]),
            _ => Sojourn.Gamma(mean, Scale(0.3, 50)),
        };
    }

    /// <summary>An analysis whose search for endemic states ran to its end.</summary>
    public ModelAnalysis<TState> Analyze<TModel, TState, TRun>(IModel<TModel, TState, TRun> model)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        lastModel = model;
        ModelAnalysis<TState> analysis = model.Analyze(Cancel);
        Assert.True(analysis.IsEndemicComplete, string.Join(" ", analysis.Notes));
        return analysis;
    }

    /// <summary>The Hopf points of a scan that ran to its end.</summary>
    public Bifurcation<TState>[] HopfPoints<TModel, TState, TRun>(
        IModel<TModel, TState, TRun> model, string parameter, double from, double to)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        lastModel = model;
        BifurcationScan<TState> scan = model.Bifurcate(parameter, from, to, new() { Attractors = 0 }, Cancel);
        Assert.True(scan.IsComplete, $"{parameter} from {from} to {to}: {string.Join(" ", scan.Notes)}");
        return [.. scan.Points.Where(point => point.Kind == BifurcationKind.Hopf)];
    }

    static string Describe(object? model) => string.Join(" ", (model?.GetType().GetProperties() ?? [])
        .Where(property => property.CanWrite)
        .Select(property => property.GetValue(model) is IEnumerable list
            ? $"{property.Name}={string.Join(",", list.Cast<object>())}"
            : $"{property.Name}={property.GetValue(model)}"));
}
