namespace EpiGen.Equilibria;

/// <summary>Lists the faces on which an equilibrium can lie, from which fluxes each set of stocks sets going.</summary>
internal sealed class FaceFinder
{
    // All combinations are tried of so many strains and self-renewing populations, and of so many switches.
    // Beyond that, only so many strains are tried alone, as each costs a whole search.
    const int MaxGroups = 6, MaxSwitches = 3, MaxLoneStrains = 24;

    readonly SteadyModel model;
    readonly Dictionary<string, (Arrow, FluxSigns)[]> flows = [];
    readonly List<Face> faces = [];

    /// <summary>The disease-free state is null if the model has none.</summary>
    public FaceFinder(SteadyModel model, double[]? diseaseFree)
    {
        this.model = model;
        if (model.HasInfected && !IsEndemic(Prune(model.Structure.Active)))
        {
            return;
        }

        // A population that only its own members renew may be there or not, just as a strain may.
        int[] renewing = [.. model.Stocks.Where(RenewsItself).Select(stock => stock.Index)];
        bool[] basis = model.Mask(stock => stock is { IsInfected: false, Kind: StockKind.Compartment }
            && model.Structure.Active[stock.Index] && (diseaseFree?[stock.Index] ?? stock.Initial) > 0);
        int[][] groups = [.. Strains(basis, renewing), .. renewing.Select(stock => new[] { stock })];
        Array.ForEach(renewing, stock => basis[stock] = false);
        IsComplete = groups.Length <= MaxGroups;
        foreach (IEnumerable<int[]> chosen in Combinations(groups, groups.Length - renewing.Length))
        {
            Add(With(basis, chosen.SelectMany(group => group)));
        }
    }

    /// <summary>Smallest first. Where there are infected compartments, each face has some infection.</summary>
    public IEnumerable<Face> Faces => faces.OrderBy(face => face.Members.Length);

    /// <summary>False where there were too many combinations to try.</summary>
    public bool IsComplete { get; private set; } = true;

    static bool[] With(bool[] support, IEnumerable<int> more)
    {
        bool[] larger = [.. support];
        more.ForEach(stock => larger[stock] = true);
        return larger;
    }

    static IEnumerable<IEnumerable<int[]>> Combinations(int[][] groups, int strains) => groups.Length <= MaxGroups
        ? Enumerable.Range(0, 1 << groups.Length).Select(bits => groups.Where((_, group) => (bits >> group & 1) == 1))
        : groups.Take(Math.Min(strains, MaxLoneStrains)).Select(strain => groups.Skip(strains).Append(strain))
            .Append(groups);

    bool RenewsItself(Stock stock) => stock is { Kind: StockKind.Compartment, IsInfected: false }
        && model.Structure.Active[stock.Index] && model.Into[stock.Index].Any(arrow => arrow.From < 0)
        && !Flowing(model.Mask(other => other != stock && other.Kind == StockKind.Compartment))
            .Any(flow => flow.Arrow.To == stock.Index);

    // One seed for each different lasting infection. A delay can carry an infection too.
    IEnumerable<int[]> Strains(bool[] basis, int[] renewing) => model.Arrows
        .Where(arrow => arrow.IsInfection || (model.Is(arrow.To, StockKind.Transit) && model.HasInfected))
        .Select(arrow => arrow.To).Distinct().Where(stock => model.Structure.Active[stock])
        .Select(seed => (Seed: seed, Face: Prune(Close(With(basis, [seed, .. renewing]), isCertain: false))))
        .Where(strain => IsEndemic(strain.Face)).DistinctBy(strain => strain.Face.Key())
        .Select(strain => new[] { strain.Seed });

    bool IsEndemic(bool[] support) =>
        model.Stocks.Any(stock => stock.IsInfected && support[stock.Index])
            || Flowing(support).Any(flow => flow.Arrow.IsInfection);

    void Add(bool[] seeds)
    {
        bool[] support = Prune(Close(seeds, isCertain: false));
        if ((model.HasInfected && !IsEndemic(support))
            || faces.Exists(face => face.Support.AsSpan().SequenceEqual(support))
            || Flowing(support).Any(flow => flow is (var arrow, FluxSigns.Positive) && IsLeftOut(arrow.To))
            || Face.Anchor(model, support) is null)
        {
            return;
        }

        ILookup<int, FluxSigns> gains = Flowing(support).ToLookup(flow => flow.Arrow.To, flow => flow.Signs);
        ILookup<int, FluxSigns> losses = Flowing(support).ToLookup(flow => flow.Arrow.From, flow => flow.Signs);
        bool[] certain = Close(seeds, isCertain: true);
        bool[] isSigned = IndexSet.Where(model.Count, stock => model.Stocks[stock] switch
        {
            { Kind: StockKind.Discount } => true,
            { Kind: StockKind.Transit } => !gains[stock].Contains(FluxSigns.Positive),
            { IsInfected: false } when gains[stock].Distinct().ToArray() is [FluxSigns.Positive | FluxSigns.Zero]
                && !seeds[stock] => true,
            _ => !certain[stock],
        });
        bool[] isIrregular = IndexSet.Where(model.Count, stock =>
            !gains[stock].Contains(FluxSigns.Positive) || !losses[stock].Contains(FluxSigns.Positive));
        IsComplete &= model.Jumps.Length <= MaxSwitches;
        int count = model.Jumps.Length;
        faces.AddRange(count is 0 or > MaxSwitches
            ? [new(support, isSigned, isIrregular, null)]
            : Enumerable.Range(0, 1 << count).Select(bits =>
                new Face(support, isSigned, isIrregular, Switches.Hold(model, order => (bits >> order & 1) == 1))));

        bool IsLeftOut(int stock) =>
            stock >= 0 && !support[stock] && model.Structure.Active[stock] && model.Stocks[stock].IsContent;
    }

    // Adds the stocks that may be filled from the seeds, or only those that are filled at every state.
    bool[] Close(bool[] seeds, bool isCertain)
    {
        for (bool[] support = seeds; ;)
        {
            bool[] larger = With(support, Flowing(support)
                .Where(flow => !(isCertain && flow.Signs.HasFlag(FluxSigns.Zero)))
                .Select(flow => flow.Arrow.To).Where(stock => stock >= 0 && model.Structure.Active[stock]));
            if (larger.AsSpan().SequenceEqual(support))
            {
                return support;
            }

            support = larger;
        }
    }

    // At rest every flux lies on a cycle, which may pass through the outside. So a stock that always drains into a
    // part of the model from which there is no way back must be empty; and so must one whose conserved total is 0.
    bool[] Prune(bool[] start)
    {
        for (bool[] support = [.. start]; ;)
        {
            (Arrow Arrow, FluxSigns Signs)[] flowing = Flowing(support);
            DirectedGraph graph = new(model.Count + 1);
            foreach ((Arrow arrow, FluxSigns flux) in flowing)
            {
                graph.Add(Node(arrow.From), Node(arrow.To));
                if (flux.HasFlag(FluxSigns.Negative))
                {
                    graph.Add(Node(arrow.To), Node(arrow.From));
                }
            }

            int[] component = graph.Components();
            int[] empty = [.. flowing.Where(flow => flow.Signs == FluxSigns.Positive).Select(flow => flow.Arrow)
                .Where(arrow => arrow.From >= 0 && support[arrow.From]
                    && component[arrow.From] != component[Node(arrow.To)])
                .Select(arrow => arrow.From)];
            empty = empty.Length > 0 ? empty : [.. Unpeopled(support)];
            if (empty.Length == 0)
            {
                return model.Mask(stock =>
                    support[(stock.Kind == StockKind.Discount ? stock.Owner!.Inflow! : stock).Index]);
            }

            Array.ForEach(empty, stock => support[stock] = false);
        }

        int Node(int stock) => stock < 0 || model.Structure.IsAccumulating[stock] ? model.Count : stock;
    }

    IEnumerable<int> Unpeopled(bool[] support) =>
        Face.Anchor(model, support) is not { } anchor ? [] : model.Structure.Laws(model, support)
            .Where(law => law.Total(anchor) == 0 && Array.TrueForAll(law.Weights, weight => weight.Value > 0))
            .SelectMany(law => law.Weights.Select(weight => weight.By));

    (Arrow Arrow, FluxSigns Signs)[] Flowing(bool[] support)
    {
        string key = support.Key();
        return flows.GetValueOrDefault(key) ?? (flows[key] = StructureProbe.Flowing(model, support));
    }
}
