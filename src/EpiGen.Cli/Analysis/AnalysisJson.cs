namespace EpiGen.Cli.Analysis;

/// <summary>Analyses, scans and maps as JSON. What does not apply is left out.</summary>
internal static class AnalysisJson
{
    public static void Write(Utf8JsonWriter json, ModelAnalysis<AnyState> analysis, double[] ages)
    {
        json.Put(("r0", analysis.R0), ("r0AtStart", analysis.R0AtStart), ("growthRate", analysis.GrowthRate));
        json.Put(("generationTime", analysis.GenerationTime));
        json.Put(("criticalSusceptibleShare", analysis.CriticalSusceptibleShare));
        json.Object("nextGeneration", analysis.NextGeneration, matrix =>
        {
            json.WriteStrings("compartments", matrix.Names);
            json.Rows("matrix", matrix.Names.Count, matrix.Names.Count,
                (row, column) => json.WriteDoubleValue(matrix[row, column]));
        });
        json.Numbers("elasticities", analysis.R0 is null ? null : analysis.Elasticities);
        json.Object("diseaseFree", analysis.DiseaseFree,
            state => WriteEquilibrium(state, withRoots: !analysis.HasInfected));
        if (!analysis.HasInfected && analysis.Equilibria.Count > 0)
        {
            json.WriteObjects("equilibria", analysis.Equilibria, state => WriteEquilibrium(state, withRoots: true));
        }

        // An empty list would say that there is none.
        if (analysis.HasInfected && (analysis.IsEndemicComplete || analysis.Endemic.Count > 0))
        {
            json.WriteObjects("endemic", analysis.Endemic, state => WriteEquilibrium(state, withRoots: true));
        }

        json.WriteBoolean("complete", analysis.IsEndemicComplete);
        json.Numbers("finalState", analysis.Final?.Sizes);
        json.Object("outbreak", analysis.Outbreak, outbreak =>
            json.Put(("finalSize", outbreak.FinalSize), ("peak", outbreak.Peak), ("peakTime", outbreak.PeakTime)));
        json.Object("certificate", analysis.Certificate, certificate =>
            json.Put(("theorem", EnumText.Of(certificate.Theorem)), ("proved", certificate.IsProved),
                ("margin", certificate.Margin)));
        json.Put(("endemicRadius", analysis.EndemicRadius));
        json.Put(("endemicRadiusDecides",
            analysis.EndemicRadius is null ? default(Field) : analysis.IsEndemicRadiusDecisive));
        json.WriteStrings("notes", analysis.Notes);

        void WriteEquilibrium(Equilibrium<AnyState> state, bool withRoots)
        {
            json.Numbers("state", state.Sizes);
            json.Stability(state.Stability);
            if (withRoots)
            {
                json.WriteObjects("roots", state.Roots, root => json.Put(("re", root.Real), ("im", root.Imaginary)));
                json.Put(("unstableRoots", (double?)state.UnstableRoots), ("period", state.Period),
                    ("dampingTime", state.DampingTime));
                json.Object("ageDensities", ages.Length > 0 ? state.Sizes : null, sizes => sizes.Keys.ForEach(name =>
                    json.WriteDoubles(name, [.. ages.Select(age => state.AgeDensity(name, age))])));
            }
        }
    }

    public static void Write(Utf8JsonWriter json, BifurcationScan<AnyState> scan)
    {
        json.Put(("parameter", scan.Range.Name), ("from", scan.Range.From), ("to", scan.Range.To),
            ("complete", scan.IsComplete));
        json.WriteObjects("points", scan.Points, point =>
        {
            json.Put(("kind", EnumText.Of(point.Kind)), ("value", point.Value), ("frequency", point.Frequency));
            json.Numbers("state", point.Equilibrium.Sizes);
        });
        json.WriteObjects("branches", scan.Branches, branch =>
        {
            json.WriteBoolean("diseaseFree", branch.IsDiseaseFree);
            json.WriteObjects("points", branch.Points, point =>
            {
                json.Put(("value", point.Value), ("infected", point.Infected));
                json.Stability(point.Stability);
                json.Put(("unstableRoots", (double?)point.UnstableRoots));
                json.Numbers("state", point.Sizes);
            });
        });
        json.WriteObjects("attractors", scan.Attractors, attractor => json.Put(
            ("value", attractor.Value),
            ("kind", EnumText.Of(attractor.Kind)),
            ("minimum", attractor.Minimum),
            ("maximum", attractor.Maximum),
            ("period", attractor.Period),
            ("peaksPerPeriod", (double?)attractor.PeaksPerPeriod)));
        json.WriteStrings("notes", scan.Notes);
    }

    public static void Write(Utf8JsonWriter json, StabilityMap map)
    {
        WriteAxis("x", map.X, map.XValues);
        WriteAxis("y", map.Y, map.YValues);

        json.WriteBoolean("complete", map.IsComplete);
        json.Rows("regimes", map.YValues.Count, map.XValues.Count,
            (y, x) => json.WriteStringValue(EnumText.Of(map[x, y])));
        json.WriteObjects("curves", map.Curves, curve =>
        {
            json.WriteString("kind", EnumText.Of(curve.Kind));
            json.WriteObjects("points", curve.Points,
                point => json.Put(("x", point.X), ("y", point.Y), ("frequency", point.Frequency)));
        });
        json.WriteStrings("notes", map.Notes);

        void WriteAxis(string key, ParameterRange range, IReadOnlyList<double> values) => json.Object(key, range, _ =>
        {
            json.WriteString("parameter", range.Name);
            json.WriteDoubles("values", [.. values]);
        });
    }

    public static void Write(Utf8JsonWriter json, ReproductionSeries? effective) =>
        json.Object("effectiveReproduction", effective, series =>
        {
            json.WriteDoubles("times", series.Times);
            json.WriteDoubles("values", series.Values);
        });

    /// <summary>Yes or no where the roots decide, and otherwise nothing.</summary>
    public static Field IsStable(Stability stability) =>
        stability is EpiGen.Stability.Stable or EpiGen.Stability.Unstable
            ? stability == EpiGen.Stability.Stable
            : default(Field);

    static void Stability(this Utf8JsonWriter json, Stability stability) =>
        json.Put(("stable", IsStable(stability)), ("stability", EnumText.Of(stability)));

    static void Numbers(this Utf8JsonWriter json, string name, IReadOnlyDictionary<string, double>? numbers) =>
        json.Object(name, numbers, all => all.ForEach(number => json.WriteDouble(number.Key, number.Value)));

    static void Rows(this Utf8JsonWriter json, string name, int rows, int columns, Action<int, int> write) =>
        json.WriteArray(name, Enumerable.Range(0, rows), row =>
            json.WriteArray(null, Enumerable.Range(0, columns), column => write(row, column)));
}
