using static EpiGen.Cli.Analysis.Wording;

namespace EpiGen.Cli.Analysis;

/// <summary>An analysis in words that need no manual.</summary>
internal static class AnalysisWords
{
    const int ShownRoots = 4;
    const int ShownGroups = 8;

    /// <summary>An R0 this close to 1 is on the threshold, but for rounding.</summary>
    public const double OnThreshold = 1e-12;

    /// <summary>The findings, as one would ask: does it invade, where does it settle, is that certain.</summary>
    public static IEnumerable<Finding> Of(ModelAnalysis<AnyState> analysis) => new Finding?[]
    {
        new("Invasion", [.. Invasion(analysis)]),
        NextGeneration(analysis),
        Elasticities(analysis),
        new("Equilibria", [.. Equilibria(analysis)], States(analysis)),
        new("The outbreak, from the model's own start", [.. Outbreak(analysis)]),
        new("Global stability", [.. GlobalStability(analysis)]),
        new("Notes", analysis.Notes),
    }.OfType<Finding>().Where(finding => finding.Sentences.Count > 0);

    /// <summary>Each equilibrium with the name that the findings give it.</summary>
    public static (string Name, Equilibrium<AnyState> State)[] Named(ModelAnalysis<AnyState> analysis)
    {
        IReadOnlyList<Equilibrium<AnyState>> others = analysis.HasInfected ? analysis.Endemic : analysis.Equilibria;
        string kind = analysis.HasInfected ? "Endemic" : "Equilibrium";
        return
        [
            .. analysis is { HasInfected: true, DiseaseFree: { } free } ? new[] { ("Disease-free", free) } : [],
            .. others.Select((state, index) => (others.Count > 1 ? $"{kind} {index + 1}" : kind, state)),
        ];
    }

    static IEnumerable<string> Invasion(ModelAnalysis<AnyState> analysis)
    {
        ModelInfo info = analysis.Info;
        bool isLate = analysis is { R0: not null, R0AtStart: not null };
        if (analysis.R0AtStart is double atStart)
        {
            yield return analysis.DependsOnClock
                ? $"With the rates held as they are at the start, R0 would be {Number(atStart)}."
                : $"R0 at the start = {Number(atStart)}: in the initial population, a few cases "
                    + (atStart > 1 ? "begin to spread." : "do not spread.");
        }

        if (analysis.R0 is double r0)
        {
            yield return $"R0 = {Number(r0)}: {(isLate ? "once the population has settled, " : "")}"
                + (Math.Abs(r0 - 1) < OnThreshold ? "the disease is exactly at its threshold."
                : r0 > 1 ? "each generation of infections is larger than the last, so the disease invades."
                : "each generation of infections is smaller than the last, so a few cases do not spread.");
            yield return "It is taken at the disease-free state, where the model settles if nobody is infected: "
                + $"{Filled(analysis.DiseaseFree!)}.";
        }

        if (analysis.GrowthRate is double rate && Math.Abs(analysis.R0 - 1 ?? rate) >= OnThreshold && rate != 0)
        {
            yield return $"The growth rate is {Number(rate)} per {info.Unit()}: "
                + $"{(isLate ? "at that state" : "early on")}, infections "
                + $"{(rate > 0 ? "double" : "halve")} every {info.Duration(Math.Log(2) / Math.Abs(rate))}.";
        }

        if (analysis.GenerationTime is double time)
        {
            yield return $"The mean generation time is {info.Duration(time)}.";
        }

        if (analysis.CriticalSusceptibleShare is double share)
        {
            yield return $"The critical susceptible share is {Percent(share)}: to keep the disease out, "
                + $"{Percent(1 - share)} of every susceptible group must be immune.";
        }
    }

    static string Filled(Equilibrium<AnyState> state) => state.Sizes.Where(size => size.Value != 0).ToArray() switch
    {
        [] => "every compartment empty",
        { Length: <= ShownGroups } sizes =>
            string.Join(", ", sizes.Select(size => $"{size.Key} = {Number(size.Value)}")),
        _ => $"{Number(state.Sizes.Values.Sum())} in all, as in the table of equilibria",
    };

    static Finding? NextGeneration(ModelAnalysis<AnyState> analysis)
    {
        if (analysis.NextGeneration is not { Names: { Count: > 1 and <= ShownGroups } names } matrix)
        {
            return null;
        }

        Table table = new Table(["Infections in", .. names.Select(name => $"from {name}")])
            .With(names.Index(), row => [row.Item, .. names.Select((_, column) => (Field)matrix[row.Index, column])]);

        return new("Next-generation matrix",
            ["The new infections that one new infection causes. R0 is its spectral radius."], table);
    }

    static Finding? Elasticities(ModelAnalysis<AnyState> analysis)
    {
        Table table = new Table("Parameter", "Elasticity").With(
            analysis.Elasticities.Where(each => each.Value != 0).OrderByDescending(each => Math.Abs(each.Value)),
            each => [each.Key, each.Value]);

        return table.Rows.Count == 0 ? null
            : new("What R0 depends on",
                ["The percent by which R0 changes if a parameter rises by one percent. The others do not move it."],
                table);
    }

    static IEnumerable<string> Equilibria(ModelAnalysis<AnyState> analysis)
    {
        if (analysis.HasInfected && analysis.Endemic.Count == 0 && analysis.IsEndemicComplete)
        {
            yield return "There is no endemic state.";
        }
        else if (analysis.R0 < 1 && analysis.Endemic.Count > 0)
        {
            yield return "There are endemic states although R0 < 1, as in a backward bifurcation: R0 alone does "
                + "not tell whether the disease lasts.";
        }

        foreach ((string name, Equilibrium<AnyState> state) in Named(analysis))
        {
            bool isDiseaseFree = analysis.HasInfected && state == analysis.DiseaseFree;
            yield return $"{name}: {Verdict(state.Stability)}" + (isDiseaseFree ? "" : Roots(analysis.Info, state));
        }
    }

    static string Verdict(Stability stability) => stability switch
    {
        Stability.Stable => "locally stable, so small disturbances die away.",
        Stability.Unstable => "unstable, so small disturbances grow.",
        Stability.Marginal =>
            "on the edge of stability: a root lies on the imaginary axis, and the roots do not decide.",
        _ => "its stability is unknown, as its roots could not be counted.",
    };

    static string Roots(ModelInfo info, Equilibrium<AnyState> state)
    {
        string count = state.UnstableRoots is > 0 and int many ? $" It has {Count(many, "unstable root")}." : "";
        if (state.Roots.Count == 0)
        {
            return count + (state.Stability == Stability.Stable && double.IsFinite(state.RootFloor)
                ? $" No root lies right of {FourDigits(state.RootFloor)}; the search goes no further left."
                : "");
        }

        string waves = state is { Period: double period, DampingTime: double damping }
            ? $" {(state.Roots[0].Imaginary > 0 ? "They" : "In part they")} come as waves "
                + $"with a period of {info.Duration(period)}, which "
                + $"{(damping > 0 ? "shrink" : "grow")} by a factor e in {info.Duration(Math.Abs(damping))}."
            : "";
        string roots = string.Join(", ", state.Roots.Take(ShownRoots).Select(root => Root(root)));
        return $"{waves}{count} Rightmost roots: {roots}.";
    }

    static Table? States(ModelAnalysis<AnyState> analysis)
    {
        (string Name, IReadOnlyDictionary<string, double> Sizes)[] columns =
        [
            .. Named(analysis).Select(each => (each.Name, each.State.Sizes)),
            .. analysis.Final is { } final ? new[] { ("After the outbreak", final.Sizes) } : [],
        ];
        return columns.Length == 0 ? null : new Table(["Compartment", .. columns.Select(column => column.Name)]).With(
            columns.SelectMany(column => column.Sizes.Keys).Distinct(),
            name => [name, .. columns.Select(column => Field.Of(column.Sizes, name))]);
    }

    static IEnumerable<string> Outbreak(ModelAnalysis<AnyState> analysis)
    {
        if (analysis.Outbreak is { } outbreak)
        {
            yield return $"The final size is {Number(outbreak.FinalSize)} new infections.";
        }

        if (analysis.Outbreak is { Peak: > 0 and double peak, PeakTime: double time })
        {
            yield return $"The number infected peaks at {Number(peak)}, at time {FourDigits(time)}.";
        }
    }

    static IEnumerable<string> GlobalStability(ModelAnalysis<AnyState> analysis)
    {
        string goal = analysis.R0 > 1
            ? "every start with some infection tends to the endemic state"
            : "the disease dies out from every start";
        string? sentence = analysis.Certificate switch
        {
            { Theorem: Theorem.LajmanovichYorke } =>
                $"Proved: {goal}. The model is SIS in groups of constant size (Lajmanovich and Yorke 1976).",
            { IsProved: true, Margin: double margin } =>
                $"Proved: {goal}. The model has the form of Thieme and van den Driessche (1998)"
                + (analysis.R0 > 1
                    ? $", and their frequency condition holds with the margin {Number(margin)}."
                    : ", and R0 is at most 1."),
            { Margin: double margin } =>
                "Unknown. The model has the form of Thieme and van den Driessche (1998), but their frequency "
                + $"condition fails, with the margin {Number(margin)}. That proves nothing either way; "
                + "what is said above is local.",
            _ when analysis.Equilibria.Any(state => state.IsStable) => "Unknown: the model has the form of no theorem "
                + "that is checked here. The stability above is local only.",
            _ => null,
        };
        if (sentence is not null)
        {
            yield return sentence;
        }

        if (analysis.EndemicRadius is double radius)
        {
            yield return $"The endemic radius of Esteva and Velasco-Hernández is {Number(radius)}. "
                + (analysis.IsEndemicRadiusDecisive
                    ? "Their matrix H has no negative entry, so a radius "
                        + (radius < 1 ? "below 1 confirms local stability." : "above 1 means instability.")
                    : "Their matrix H has negative entries, so here it is no test of stability.");
        }
    }
}
