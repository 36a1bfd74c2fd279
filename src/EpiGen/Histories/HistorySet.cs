namespace EpiGen.Histories;

/// <summary>The histories of one run: one for each compartment in which age matters, and one for each delay.</summary>
internal sealed class HistorySet(double tolerance, WorkCounts counts)
{
    /// <summary>Tables are fitted to this share of the tolerance, but no closer than rounding allows.</summary>
    const double TableShare = 0.1, ClosestTable = 1e-13;

    readonly List<KeptHistory> all = [], stepped = [];
    readonly List<InflowHistory> inflows = [];
    readonly List<DelayHistory> delays = [];
    readonly List<Sojourn> sojourns = [];
    readonly List<AgeProfile> weights = [];
    readonly List<int> slots = [];
    readonly KernelLibrary library = new(Math.Max(TableShare * tolerance, ClosestTable), counts);
    readonly InitialPast initialPast = new(Math.Max(TableShare * tolerance, ClosestTable));
    readonly IndexLists exitsOf = new(), weightsOf = new();
    Pool<SurvivorHistory> survivorPool;
    Pool<WeightOnlyHistory> weightOnlyPool;
    Pool<DelayHistory> delayPool;
    Pool<OutputDelayHistory> outputDelayPool;
    InflowHistory?[] inflowOf = [];

    public ReadOnlySpan<KeptHistory> All => all.Span();

    /// <summary>Those whose values a stepper computes: all but <see cref="OutputDelays"/>.</summary>
    public ReadOnlySpan<KeptHistory> Stepped => stepped.Span();

    public ReadOnlySpan<InflowHistory> Inflows => inflows.Span();

    public ReadOnlySpan<SurvivorHistory> Survivors => survivorPool.InUse;

    public ReadOnlySpan<DelayHistory> Delays => delays.Span();

    public ReadOnlySpan<OutputDelayHistory> OutputDelays => outputDelayPool.InUse;

    public ReadOnlySpan<KernelTable> Tables => library.InUse;

    /// <summary>The times before the start at which a history is not smooth.</summary>
    public List<(KeptHistory History, double Time)> InitialEdges { get; } = [];

    /// <summary>The steps and cohorts that are held.</summary>
    public int EntryCount
    {
        get
        {
            int held = 0;
            foreach (KeptHistory history in All)
            {
                held += history.Past.Pieces.Count + history.Past.Cohorts.Count;
            }

            return held;
        }
    }

    public InflowHistory? Of(int compartment) => inflowOf[compartment];

    /// <summary>Sets up an empty history for everything in the model that needs one.</summary>
    public void Declare(Dynamics dynamics)
    {
        ModelLayout layout = dynamics.Layout;
        Clear(layout.CompartmentCount);
        exitsOf.Reset(layout.CompartmentCount, layout.Exits.Count);
        for (int index = layout.Exits.Count - 1; index >= 0; index--)
        {
            exitsOf.Prepend(layout.Exits.Span()[index].Compartment, index);
        }

        weightsOf.Reset(layout.CompartmentCount, layout.WeightedHistories.Count);
        for (int index = layout.WeightedHistories.Count - 1; index >= 0; index--)
        {
            weightsOf.Prepend(layout.WeightedHistories[index].Compartment, index);
        }

        foreach (TimedCompartment timed in layout.TimedCompartments)
        {
            if (dynamics.IsAgeDependent(timed.Compartment) || weightsOf.First(timed.Compartment) >= 0)
            {
                DeclareInflow(dynamics, timed);
            }
        }

        foreach (ref readonly DelayedHistory delayed in layout.DelayedHistories.Span())
        {
            DelayHistory history = delayed.OutputOnly ? outputDelayPool.Take() : delayPool.Take();
            Add(history);
            delays.Add(history);
            sojourns.Add(delayed.Sojourn);
            history.Reset(library.Get(sojourns, weights)!, delayed, layout.StartTime);
        }

        foreach (KernelTable table in Tables)
        {
            table.Matrices.Share(Tables.Length, table.Users);
        }
    }

    /// <summary>Gives those present at the start the ages that the model declares. The rest become cohorts.</summary>
    public void FillInitialAges(Dynamics dynamics, ReadOnlySpan<double> sizes)
    {
        ModelLayout layout = dynamics.Layout;
        foreach (InitialAges ages in layout.InitialAgeShapes)
        {
            if (Of(ages.Compartment) is not { Table.Set.End: not 0 } history || sizes[ages.Compartment] == 0)
            {
                continue;
            }

            AgeProfile shape = new(dynamics.Model.System, ages.Shape, layout.Info.Members[ages.Member].Name);
            initialPast.Build(shape, history.Table.Set, library.Finder, layout.StartTime, history.Past.Pieces);
            if (!history.TryNormalise(layout.StartTime, sizes[ages.Compartment]))
            {
                string name = layout.Shape.NameOf(ages.Compartment);
                throw new ModelException($"{shape.Name} puts nobody at an age at which one can be in {name}. "
                    + "It must be above 0 at some age that the sojourns allow.");
            }

            foreach (double age in initialPast.Edges)
            {
                InitialEdges.Add((history, layout.StartTime - age));
            }
        }
    }

    void Clear(int compartments)
    {
        Buffers.Cleared(ref inflowOf, compartments);
        all.Clear();
        stepped.Clear();
        inflows.Clear();
        delays.Clear();
        InitialEdges.Clear();
        library.Release();
        survivorPool.Taken = weightOnlyPool.Taken = delayPool.Taken = outputDelayPool.Taken = 0;
    }

    void DeclareInflow(Dynamics dynamics, TimedCompartment timed)
    {
        ModelLayout layout = dynamics.Layout;
        InflowHistory history = inflowOf[timed.Compartment] =
            dynamics.IsAgeDependent(timed.Compartment) ? survivorPool.Take() : weightOnlyPool.Take();
        Add(history);
        inflows.Add(history);
        slots.Clear();
        slots.Add(timed.Compartment);
        for (int index = exitsOf.First(timed.Compartment); index >= 0; index = exitsOf.Next(index))
        {
            ref readonly SojournExit exit = ref layout.Exits.Span()[index];
            if (!exit.Sojourn.IsNever)
            {
                sojourns.Add(exit.Sojourn);
                slots.Add(exit.Slot);
            }
        }

        for (int index = weightsOf.First(timed.Compartment); index >= 0; index = weightsOf.Next(index))
        {
            WeightedHistory weighted = layout.WeightedHistories[index];
            weights.Add(new(dynamics.Model.System, weighted.Weight, weighted.Name));
            slots.Add(weighted.Slot);
        }

        KernelTable table = library.Get(sojourns, weights) ?? throw Tie(layout, timed.Compartment);
        history.Reset(table, slots.Span(), timed);
    }

    static ModelException Tie(ModelLayout layout, int compartment)
    {
        IEnumerable<string> names = layout.Exits
            .Where(exit => exit.Compartment == compartment && exit.Sojourn.AtomCount > 0)
            .Select(exit => $"{layout.Info.Members[exit.Member].Name} = {exit.Sojourn}");
        return new($"The waits {string.Join(" and ", names)} in {layout.Shape.NameOf(compartment)} end at the same "
            + "age, so neither comes first. Make them differ, or use one wait with shares.");
    }

    /// <summary>Lists a history, and begins the lists of its kernels.</summary>
    void Add(KeptHistory history)
    {
        if (all.Count == Limits.Histories)
        {
            throw new ModelException($"The model has over {Limits.Histories} timed compartments and delays, "
                + "which is the limit. Use smaller axes.");
        }

        all.Add(history);
        if (history is not OutputDelayHistory)
        {
            stepped.Add(history);
        }

        sojourns.Clear();
        weights.Clear();
    }
}
