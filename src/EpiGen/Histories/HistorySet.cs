using EpiGen.Kernels;

namespace EpiGen.Histories;

/// <summary>The histories of one run: one for each compartment in which age matters, and one for each delay.</summary>
internal sealed class HistorySet(double tolerance, WorkCounts counts)
{
    readonly List<Track> tracks = [];
    readonly List<Sojourn> sojourns = [];
    readonly List<AgeProfile> weights = [];
    readonly KernelLibrary library = new(Math.Max(0.1 * tolerance, 1e-13), counts);
    readonly InitialPast initialPast = new(Math.Max(0.1 * tolerance, 1e-13));
    readonly IndexLists exitsOf = new(), weightsOf = new();
    Track?[] trackOf = [];
    int count;

    public ReadOnlySpan<Track> Tracks => tracks.Span()[..count];

    public ReadOnlySpan<KernelTable> Tables => library.InUse;

    /// <summary>The times before the start at which a history is not smooth.</summary>
    public List<(int Track, double Time)> InitialEdges { get; } = [];

    /// <summary>The steps and cohorts that are held.</summary>
    public int Remembered
    {
        get
        {
            int held = 0;
            foreach (Track track in Tracks)
            {
                held += track.Pieces.Count + track.Cohorts.Count;
            }

            return held;
        }
    }

    public Track? Of(int compartment) => trackOf[compartment];

    /// <inheritdoc cref="Track.Update"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(double length, ReadOnlySpan<Lanes> values, Span<Lanes> image)
    {
        foreach (Track track in Tracks)
        {
            track.Update(length, values, image);
        }
    }

    /// <summary>Sets up an empty history for everything in the model that needs one.</summary>
    public void Declare(Dynamics dynamics)
    {
        ModelLayout layout = dynamics.Layout;
        Buffers.Cleared(ref trackOf, layout.CompartmentCount);
        InitialEdges.Clear();
        library.Release();
        count = 0;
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
                DeclareTimed(dynamics, timed);
            }
        }

        foreach (ref readonly DelayedHistory delayed in layout.DelayedHistories.Span())
        {
            Track track = NextTrack();
            sojourns.Add(delayed.Sojourn);
            track.Slots.Add(delayed.Slot);
            track.Reset(library.Get(sojourns, weights)!, -1, delayed.SignalSlot, -1, 1, delayed.OutputOnly,
                layout.StartTime);
            track.Before = delayed.Before;
        }
    }

    /// <summary>Gives those present at the start the ages that the model declares. The rest are left for cohorts.</summary>
    public void FillInitialAges(Dynamics dynamics, ReadOnlySpan<double> sizes)
    {
        ModelLayout layout = dynamics.Layout;
        foreach (InitialAges ages in layout.InitialAgeShapes)
        {
            if (trackOf[ages.Compartment] is not { } track || sizes[ages.Compartment] == 0 || track.Table.Set.End == 0)
            {
                continue;
            }

            AgeProfile shape = new(dynamics.Model.System, ages.Shape, layout.Info.Members[ages.Member].Name);
            initialPast.Build(shape, track.Table.Set, library.Finder, layout.StartTime, track.Pieces);
            if (!track.TryNormalise(layout.StartTime, sizes[ages.Compartment]))
            {
                throw new ModelException($"{shape.Name} puts nobody at an age at which one can be in "
                    + $"{layout.Shape.NameOf(ages.Compartment)}. It must be above 0 at some age that the sojourns allow.");
            }

            foreach (double age in initialPast.Edges)
            {
                InitialEdges.Add((track.Index, layout.StartTime - age));
            }
        }
    }

    /// <summary>Fills each history with a constant inflow and loss, as at an equilibrium with these slots.</summary>
    public void FillSteady(double start, ReadOnlySpan<double> sizes, ReadOnlySpan<double> slots)
    {
        foreach (Track track in Tracks)
        {
            double decay = track.DiscountSlot >= 0 ? slots[track.DiscountSlot] : 0;
            double length = Math.Min(track.Table.Set.Reach(1e-30), Decay.Reach(Math.Abs(decay)));
            if (track.Compartment < 0)
            {
                track.Before = slots[track.FeedSlot];
            }
            else if (decay == 0 && track.Table.Set.Sojourns.Count == 0 && slots[track.FeedSlot] > 0)
            {
                // Nobody leaves, so the size does not tell the inflow.
                track.Pieces.Add(new PastPiece(Vector512.Create(slots[track.FeedSlot]), start, length));
            }
            else if (sizes[track.Compartment] > 0 && length > 0)
            {
                track.Pieces.Add(new PastPiece(Vector512.Create(1.0), start, length) { Decay = decay });
                _ = track.TryNormalise(start, sizes[track.Compartment]);
            }
        }
    }

    void DeclareTimed(Dynamics dynamics, TimedCompartment timed)
    {
        ModelLayout layout = dynamics.Layout;
        Track track = trackOf[timed.Compartment] = NextTrack();
        bool holdsSize = dynamics.IsAgeDependent(timed.Compartment);
        if (holdsSize)
        {
            track.Slots.Add(timed.Compartment);
        }

        for (int index = exitsOf.First(timed.Compartment); index >= 0; index = exitsOf.Next(index))
        {
            ref readonly SojournExit exit = ref layout.Exits.Span()[index];
            if (!exit.Sojourn.IsNever)
            {
                sojourns.Add(exit.Sojourn);
                track.Slots.AddRange(holdsSize ? [exit.Slot] : (ReadOnlySpan<int>)[]);
            }
        }

        for (int index = weightsOf.First(timed.Compartment); index >= 0; index = weightsOf.Next(index))
        {
            WeightedHistory weighted = layout.WeightedHistories[index];
            weights.Add(new(dynamics.Model.System, weighted.Weight, weighted.Name));
            track.Slots.Add(weighted.Slot);
        }

        KernelTable table = library.Get(sojourns, weights) ?? throw Tie(layout, timed.Compartment);
        track.Reset(table, timed.Compartment, timed.InflowSlot, timed.DiscountSlot, holdsSize ? 0 : 1 + sojourns.Count,
            false, layout.StartTime);
    }

    static ModelException Tie(ModelLayout layout, int compartment)
    {
        IEnumerable<string> names =
            layout.Exits.Where(exit => exit.Compartment == compartment && exit.Sojourn.AtomCount > 0)
            .Select(exit => $"{layout.Info.Members[exit.Member].Name} = {exit.Sojourn}");
        return new($"The waits {string.Join(" and ", names)} in {layout.Shape.NameOf(compartment)} end at the same age, so "
            + "neither comes first. Make them differ, or use one wait with shares.");
    }

    Track NextTrack()
    {
        if (count == Limits.Histories)
        {
            throw new ModelException(
                $"The model has over {Limits.Histories} timed compartments and delays, which is the limit. Use smaller axes.");
        }

        if (count == tracks.Count)
        {
            tracks.Add(new Track(count, steep: 3 * Math.Pow(20 * tolerance, 1.0 / 8)));
        }

        sojourns.Clear();
        weights.Clear();
        tracks[count].Slots.Clear();
        return tracks[count++];
    }
}
