using EpiGen.Certificates;

namespace EpiGen;

/// <summary>Takes one model through each stage of the analysis, and notes why a stage has nothing to say.</summary>
internal sealed class Analyzer<TState>(IModel instance, Action<double>? progress, CancellationToken cancellation)
    where TState : struct, IModelState<TState>
{
    // The reproduction number at the start is given beside R0 where they differ by more than this share.
    // Across the threshold, any difference beyond rounding counts.
    const double Far = 0.01, FarAcrossThreshold = 1e-9;

    // An R0 this close to 1 is on the threshold; and one within the second may disagree with the growth rate's sign.
    const double OnThreshold = 1e-13, NearThreshold = 1e-6;

    // Equilibria from different searches are one where their sizes agree to this share, above either's error.
    const double SameState = 1e-8;

    readonly double[] start = Admission.Require(instance);
    readonly SteadyModel model = new(instance);
    readonly ModelAnalysis<TState> result = new(instance.Info);

    /// <summary>Only following the outbreak, which costs a run, gives the final state. Progress is rough.</summary>
    public static ModelAnalysis<TState> Run(
        IModel instance, bool followsOutbreak, CancellationToken cancellation, Action<double>? progress = null)
    {
        Analyzer<TState> analyzer = new(instance, progress, cancellation);
        if (ClockDependence.Exists(analyzer.model.Bound))
        {
            analyzer.HoldClock();
        }
        else
        {
            analyzer.Analyze(followsOutbreak);
        }

        return analyzer.result;
    }

    static bool IsFar(double atStart, double r0) =>
        Math.Abs(atStart - r0) > (atStart > 1 == r0 > 1 ? Far : FarAcrossThreshold) * Math.Max(atStart, r0);

    void Note(string sentence) => result.Remarks.Add(sentence);

    double? AtStart() => NextGeneration.NewInfections(model).Any() ? CurrentReproduction.AtStart(model, start) : null;

    void HoldClock()
    {
        Note("The model depends on the clock, so it has no equilibria and no single R0. "
            + "Set its seasons, series and pulses to constants to analyse one situation.");
        (double? held, double? initial) = (Reproduction.Find(model.Instance, model.Kernels, cancellation), AtStart());
        (result.DependsOnClock, result.R0AtStart) = (true, held ?? initial);
        if (held is null && initial is not null)
        {
            Note("With the clock held, no disease-free state was found. R0 is taken at the initial state.");
        }
        else if (held is not null && initial is not null && IsFar(initial.Value, held.Value))
        {
            Note((model.Layout.PulseTimes.Contains(model.Layout.StartTime)
                ? "R0 at the start is taken with the clock held and no pulse given. Just after the pulses at the "
                    + "start, with the infected put back only then, "
                : "R0 at the start is taken where the model settles with the clock held, far from its initial state. "
                    + "In the initial population, ") + Text.Of($"one infection causes {initial:G6}."));
        }
    }

    void CompareStart(double[]? diseaseFree)
    {
        // A model that starts at its disease-free state, with no ages to settle, needs no second number.
        if (diseaseFree is not null && (result.R0 is null || (diseaseFree.SequenceEqual(InitialState.Healthy(model))
            && !model.Stocks.Any(stock => stock is { IsInfected: false, Inflow: not null, Initial: > 0 }))))
        {
            return;
        }

        result.R0AtStart =
            AtStart() is double atStart && (result.R0 is not double r0 || IsFar(atStart, r0)) ? atStart : null;
        if (result is { R0: not null, R0AtStart: not null })
        {
            Note(Text.Of($"The start lies far from the disease-free state. One infection causes {result.R0AtStart:G6} ")
                + Text.Of($"in the initial population (R0 at the start), and {result.R0:G6} once the population has ")
                + "settled without the disease (R0).");
        }
    }

    void Analyze(bool followsOutbreak)
    {
        RestingState? rest = DiseaseFreeState.Find(model, cancellation, out string? reason);
        double[]? diseaseFree = rest?.State;
        progress?.Invoke(0.05);
        if (!model.HasInfected)
        {
            Note("No compartment is marked Infected, so there is no R0 and no endemic state.");
        }

        if (rest is null)
        {
            Note(model.HasInfected
                ? $"There is no disease-free state, and so no R0: {reason}."
                : $"The model has no limit: {reason}.");
        }
        else
        {
            Invade(rest);
        }

        CompareStart(diseaseFree);
        progress?.Invoke(0.2);
        FindEquilibria(diseaseFree);
        progress?.Invoke(0.8);
        if (diseaseFree is not null && result.R0 is double r0)
        {
            Certify(diseaseFree, r0);
        }

        if (followsOutbreak && (rest is not null || reason == DiseaseFreeState.DiesOut) && model.HasInfected
            && result is { IsEndemicComplete: true, Endemic: [] })
        {
            FollowOutbreak();
        }
    }

    void Invade(RestingState rest)
    {
        double[] state = rest.State;
        var linear = Linearisation.At(model, state);
        NextGeneration? generation = model.Infections.Length > 0 ? NextGeneration.Of(linear) : null;
        (CharacteristicMatrix infection, CharacteristicMatrix healthy) = linear.Split();
        result.GrowthRate = Growth.Rate(infection, cancellation);
        string? reason = NextGeneration.NoInfections;
        if (generation?.Matrix(out reason) is { } matrix)
        {
            Reproduce(generation, matrix, state);
        }
        else if (model.HasInfected)
        {
            Note($"There is no R0: {reason}.");
        }

        // On an edge the healthy have no slopes, and so no roots. A run has shown that they come to rest there.
        CharacteristicMatrix[] others = rest.Held.Length > 0 ? [] : [healthy];
        Stability own = others.Length > 0 || model.HasInfected
            ? Spectrum.Of(others, 0, cancellation).Stability
            : Stability.Unknown;
        if (rest.Held is [int held, ..])
        {
            Note($"Without the disease, the model ends held on the edge of {model.Layout.Switches[held].Name}. "
                + "The stability and the roots of that state are those of the infection alone.");
        }

        // Where the infection is cooperative its real root leads, and the others need not be counted.
        Stability invasion = result.R0 is double r0 && infection.IsCooperative && !(r0 < 1 && result.GrowthRate >= 0)
            ? Math.Abs(r0 - 1) < OnThreshold ? Stability.Marginal : r0 > 1 ? Stability.Unstable : Stability.Stable
            : Spectrum.Of([infection], 0, cancellation).Stability;
        if (own == Stability.Unstable && model.HasInfected)
        {
            Note("The disease-free state is unstable even without the disease, so the population will not be there "
                + "when the disease comes, and R0 need not tell whether it invades.");
        }

        result.DiseaseFree = new(
            model,
            new(model, state, rest.IsFilling),
            Spectrum.Worse(own, invasion),
            new(() => Spectrum.Of([infection, .. others], Equilibrium<TState>.WantedRoots, CancellationToken.None)));
    }

    void Reproduce(NextGeneration generation, double[,] matrix, double[] state)
    {
        double r0 = Eigenvalues.Radius(matrix);
        if (Math.Abs(r0 - 1) > NearThreshold && r0 > 1 && result.GrowthRate < 0)
        {
            Note("There is no R0: the flows marked as new infections do not decide whether the infection grows.");
            return;
        }

        IModel instance = model.Instance;
        (result.R0, result.GenerationTime) = (r0, r0 > 0 ? generation.GenerationTime(r0) : null);
        result.NextGeneration = new([.. generation.Entries.Select(entry => model.Layout.Shape.NameOf(entry))], matrix);
        result.Finder = (report, stop) => Reproduction.Elasticities(instance, r0, report, stop);
        result.CriticalSusceptibleShare = r0 > 1 ? HerdImmunity.CriticalShare(model, state, matrix, r0) : null;
        if (r0 > 1 && result.CriticalSusceptibleShare is null)
        {
            Note("No share of immune keeps the disease out: the infections that take no susceptibles sustain it.");
        }

        if (result.GrowthRate is null)
        {
            Note("There is no growth rate: a wait has so long a tail that the infection does not fade exponentially.");
        }

        if (Names(generation.Carriers.Where(stock =>
            model.Stocks[stock] is { Kind: StockKind.Compartment, IsInfected: false })) is [_, ..] unmarked)
        {
            Note($"The infection also passes through {unmarked}, which is not marked Infected. R0 counts that route.");
        }
    }

    void FindEquilibria(double[]? diseaseFree)
    {
        EquilibriumSearch search = new(model, diseaseFree, cancellation, share => progress?.Invoke(0.2 + 0.4 * share));
        FaceSolution[] solutions = [.. search.Solutions];
        progress?.Invoke(0.6);
        Equilibrium<TState>[] found = [.. solutions.Select(Examine).OrderBy(equilibrium => equilibrium.Infected)];
        result.Endemic = model.HasInfected ? found : [];
        result.Equilibria = result.DiseaseFree is { } free && !found.Any(other => IsSame(free, other))
            ? [free, .. found]
            : found;

        // Above threshold a switch may hold the infection at its edge, with no equilibrium on either side.
        result.IsEndemicComplete = search.Doubt is null
            && (search.IsRuledOut || model.Jumps.Length == 0 || found.Length > 0 || result.R0 <= 1);
        if (search.Doubt is not null)
        {
            Note($"There may be {(found.Length > 0 ? "more " : "")}equilibria that were not found: {search.Doubt}.");
        }

        if (found.Length > 0 && Names(model.Structure.IsAccumulating.Members()) is [_, ..] accumulating)
        {
            Note($"What only accumulates is left out of the equilibria: {accumulating}.");
        }

        if (model.Jumps.Length > 0 && !search.IsRuledOut)
        {
            Note(Switches.Caveat(model, model.Jumps[0]));
        }

        if (result.Equilibria.Any(equilibrium => equilibrium.Stability == Stability.Unknown))
        {
            Note("The roots of an equilibrium could not be counted, so its stability is unknown.");
        }

        if (solutions is [{ State: var state }] && model.HasInfected
            && EndemicRadius.Of(model, state) is var (radius, isDecisive))
        {
            (result.EndemicRadius, result.IsEndemicRadiusDecisive) = (radius, isDecisive);
        }
    }

    static bool IsSame(Equilibrium<TState> first, Equilibrium<TState> second) => second.Sizes.All(size =>
        Math.Abs(first.Sizes.GetValueOrDefault(size.Key) - size.Value) <= SameState * size.Value);

    Equilibrium<TState> Examine(FaceSolution solution)
    {
        bool?[]? switches = solution.Equations.Face.Switches;
        CharacteristicMatrix[] parts = Linearisation.At(model, solution.State, switches).Parts();
        var spectrum = Spectrum.Of(parts, Equilibrium<TState>.WantedRoots, cancellation);
        Snapshot snapshot = new(model, solution.State, model.Structure.IsAccumulating, switches);
        return new(model, snapshot, spectrum.Stability, new(spectrum));
    }

    void Certify(double[] diseaseFree, double r0) => result.Certificate =
        FrequencyCondition.Margin(model, diseaseFree, cancellation) is double margin
            ? new(Theorem.ThiemeVanDenDriessche, margin > 0 || r0 <= 1, margin)
        : MonotoneGroups.Recognises(model, diseaseFree) ? new(Theorem.LajmanovichYorke, true, null)
        : null;

    void FollowOutbreak()
    {
        try
        {
            double pace = result.GenerationTime
                ?? (result.GrowthRate is double rate and not 0 ? 1 / Math.Abs(rate) : 1);
            OutbreakRun run = new(model, pace, cancellation);
            result.Final = new(model, run.Final!.State, run.Final.IsFilling);
            result.Outbreak = new(run.Infections, run.Peak?.Size, run.Peak?.Time);
        }
        catch (ComputationException failure)
        {
            Note($"No final state was found. {failure.Message}");
        }
    }

    // Members rather than elements, which may be hundreds.
    string Names(IEnumerable<int> compartments) => string.Join(", ", compartments
        .Select(stock => model.Layout.Shape.Member(model.Layout.Shape.Locate(stock).Member).Name).Distinct());
}
