using EpiGen.Contract;
using static EpiGen.SideBySide.Markdown;

namespace EpiGen.SideBySide;

/// <summary>The analysis of each gallery model, and scans along one parameter.</summary>
internal static class AnalysisSection
{
    public static void Print()
    {
        Type[] gallery =
        [
            .. typeof(Seir).Assembly.GetExportedTypes()
                .Where(type => type.Namespace == nameof(Gallery) && type.IsAssignableTo(typeof(IModel)))
                .OrderBy(type => type.Name, StringComparer.Ordinal),
        ];
        Table("`Analyze`", "Model", "Time");
        double[] seconds =
            Meter.BestSeconds([.. gallery.Select(type => (Action)Analysis((dynamic)Activator.CreateInstance(type)!))]);
        foreach ((Type type, double time) in gallery.Zip(seconds))
        {
            Row($"`{type.Name}`", Time(time));
        }

        Table("`Bifurcate`", "Model", "Range", "Points found", "Time", "Under 1 s", "With the attractors simulated");
        Scan(new CyclicSirs(), "Kappa", 0.0005, 0.5);
        Scan(new Dengue(), "Beta", 0.01, 2);
        Scan(new FatalLogistic(), "Beta", 0.0005, 0.02);
        Scan(new FatalLogistic { Beta = 0.006, Period = Sojourn.Gamma(mean: 1, shape: 4) }, "Period.Shape", 1, 20);
        Scan(new FoxRabies(), "Capacity", 0.5, 20);
        Scan(new InfectionAgeSis(), "Contact", 1, 40);
        Scan(new TemporaryImmunity(), "Beta", 0.5, 40);
    }

    static Action Analysis<TModel, TState, TRun>(IModel<TModel, TState, TRun> model)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun> => () => model.Analyze();

    // The analyses above have warmed the code that a scan spends its time in.
    static void Scan<TModel, TState, TRun>(IModel<TModel, TState, TRun> model, string parameter, double from, double to)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        int points = 0;
        double Best(ScanOptions options, int repeats) => Enumerable.Range(0, repeats)
            .Min(_ => Meter.LongSeconds(() => points = model.Bifurcate(parameter, from, to, options).Points.Count));
        double scan = Best(new() { Attractors = 0 }, repeats: 3), whole = Best(new(), repeats: 2);
        Row($"`{typeof(TModel).Name}`", $"`{parameter}={from}:{to}`", $"{points}", Time(scan),
            Verdict(scan < 1), Time(whole));
    }
}
