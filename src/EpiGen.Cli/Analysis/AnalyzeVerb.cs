using System.Numerics;
using EpiGen.Cli.Simulate;
using EpiGen.Invasion;

namespace EpiGen.Cli.Analysis;

internal sealed class AnalyzeVerb()
    : Verb("analyze", "Find R0, the equilibria and their stability, and the end of a single outbreak.")
{
    readonly Option<bool> effective =
        Flag.Switch("--effective", "Also give the effective reproduction number along a run.");
    readonly Option<string> ages =
        Flag.Single("--ages", "a1,a2", "Also give the endemic states' age densities at these ages.");
    readonly TimeFlags time = new();

    public override IEnumerable<Symbol> Flags => [ages, effective, .. time.Flags];

    public override IEnumerable<string> Examples =>
        ["", "--set Beta=0.4 --format json", "--effective --until 200 --every 10"];

    public override void Run(VerbContext context)
    {
        double[] densityAges = context.Numbers(ages) ?? [];
        ReproductionSeries? series = context.Value(effective) || time.Flags.Any(context.Has)
            ? context.WithProgress("Following the reproduction number", progress => CurrentReproduction.Along(
                context.Model, time.ReadTimes(context, [context.Model], forPicture: false), context.Options,
                context.Cancellation, progress))
            : null;
        series?.Warnings.ForEach(context.Warn);
        ModelAnalysis<AnyState> analysis = Analyze(context, context.Model);
        if (context.Format == OutputFormat.Csv || (context.Format == OutputFormat.Json && !analysis.IsEndemicComplete))
        {
            analysis.Notes.ForEach(context.Warn);
        }

        IEnumerable<Finding> densities = densityAges.Length > 0 ? Densities(analysis, densityAges) : [];
        Finding[] effect = series is null ? [] : [Effective(series)];
        context.WriteResult(
            writer => Finding.Write(
                writer, analysis.Info.Name, [.. AnalysisWords.Of(analysis), .. densities, .. effect]),
            () => Quantities(analysis, densityAges, series),
            json =>
            {
                AnalysisJson.Write(json, analysis, densityAges);
                AnalysisJson.Write(json, series);
            });
    }

    /// <summary>The whole analysis, elasticities included, with its progress shown.</summary>
    public static ModelAnalysis<AnyState> Analyze(VerbContext context, IModel model)
    {
        ModelAnalysis<AnyState> analysis = context.WithProgress("Analysing", progress =>
            Analyzer<AnyState>.Run(model, followsOutbreak: true, context.Cancellation, progress));
        _ = context.WithProgress(
            "Finding elasticities", progress => analysis.FindElasticities(progress, context.Cancellation));
        return analysis;
    }

    static IEnumerable<Finding> Densities(ModelAnalysis<AnyState> analysis, double[] ages) =>
        from named in AnalysisWords.Named(analysis)
        where named.State.Infected > 0
        let names = named.State.Sizes.Keys
        select new Finding(
            $"Age densities: {named.Name}",
            ["Individuals per unit of time since they entered the compartment."],
            new Table(["Age", .. names])
                .With(ages, age => [age, .. names.Select(name => (Field)named.State.AgeDensity(name, age))]));

    static Finding Effective(ReproductionSeries series) => new(
        "Effective reproduction number",
        ["What one new infection would cause if things stayed as they are at that time."],
        new Table("Time", "R").With(RowsOf(series), row => [row.Time, row.R]));

    static IEnumerable<(double Time, double R)> RowsOf(ReproductionSeries? series) =>
        series?.Times.ToArray().Zip(series.Values.ToArray()) ?? [];

    // One number to a row, under the names that JSON has.
    static Table Quantities(ModelAnalysis<AnyState> analysis, double[] ages, ReproductionSeries? series)
    {
        Table table = new("quantity", "of", "value");
        Add("", ("r0", analysis.R0), ("r0AtStart", analysis.R0AtStart), ("growthRate", analysis.GrowthRate));
        Add("", ("generationTime", analysis.GenerationTime));
        Add("", ("criticalSusceptibleShare", analysis.CriticalSusceptibleShare));
        AddEach("elasticity", analysis.Elasticities);
        foreach ((string title, Equilibrium<AnyState> state) in AnalysisWords.Named(analysis))
        {
            string name = title.ToLowerInvariant();
            AddEach(name, state.Sizes);
            Add(name, ("stable", AnalysisJson.IsStable(state.Stability)));
            if (state.Infected > 0)
            {
                Complex? root = state.Roots.FirstOrNull();
                Add(name, ("re", root?.Real), ("im", root?.Imaginary), ("period", state.Period),
                    ("dampingTime", state.DampingTime));
                Array.ForEach(ages, age => AddEach($"{name} at age {NumberText.Exact(age)}",
                    state.Sizes.Keys.Select(key => KeyValuePair.Create(key, state.AgeDensity(key, age)))));
            }
        }

        AddEach("finalState", analysis.Final?.Sizes);
        Add("", ("finalSize", analysis.Outbreak?.FinalSize), ("peak", analysis.Outbreak?.Peak),
            ("peakTime", analysis.Outbreak?.PeakTime));
        Add("", ("margin", analysis.Certificate?.Margin), ("endemicRadius", analysis.EndemicRadius));
        return table.With(RowsOf(series), row => ["effectiveReproduction", row.Time, row.R]);

        void Add(string owner, params (string Name, Field Value)[] fields) =>
            table.With(fields.Where(field => field.Value != default), field => [field.Name, owner, field.Value]);

        void AddEach(string quantity, IEnumerable<KeyValuePair<string, double>>? numbers) =>
            numbers?.ForEach(number => table.Add(quantity, number.Key, number.Value));
    }
}
