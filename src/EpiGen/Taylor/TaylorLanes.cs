using static System.Runtime.Intrinsics.Vector512;
using static EpiGen.Taylor.TaylorRules;
using static EpiGen.Taylor.TaylorTuning;

namespace EpiGen.Taylor;

/// <summary>Taylor series for eight runs. It gives up a lane that turns stiff, negative, tiny or singular.</summary>
internal sealed class TaylorLanes(double tolerance) : ILaneStepper
{
    readonly LaneRates rates = new();

    readonly TaylorRules rules = new(tolerance);

    // How far the series miss the model, after one place for the outside: by slot, with rates in place of sizes.
    readonly Aligned<Lanes> defects = new();
    Lanes origin, until, unit, newborn, leastMoved, crawling;
    int size;

    public bool Suits(ModelSystem system) => system.SeriesWidth is > 0 and <= WidestInLanes;

    public void Start(Dynamics[] models, in Lanes time, double until)
    {
        rates.Load(models, until);
        rates.Evaluate(time);
        (origin, this.until, crawling, size) = (time, Create(until), Lanes.Zero, rates.Layout.CompartmentCount);
        defects.Reset(rates.Layout.SlotCount + 1);
        FindScales();
    }

    public void Step(in Lanes time, in Lanes running, LaneStep step)
    {
        step.Shape(rates.Layout.Shape, rules.Degree, rates.System.SeriesWidth);
        (step.Start, step.Unit) = (time, unit);
        rates.Expand(step);
        Lanes length = unit * ReachOfSeries(step), shortest = (time - origin) * Shortest, alive = running;
        Verdict atEnd;
        for (int cuts = 0; ; cuts++)
        {
            alive &= GreaterThan(length, shortest);
            step.End = ConditionalSelect(alive, MinNative(time + length, until), time);
            Judge(step, out atEnd);
            Lanes failed = AndNot(alive, LessThanOrEqual(atEnd.Error, Lanes.One));
            if (NoneWhereAllBitsSet(failed) || cuts == MostCuts)
            {
                alive = AndNot(alive, failed);
                break;
            }

            for (int lane = 0; lane < Lanes.Count; lane += Pack.Count)
            {
                atEnd.Error.Pack(lane) = rules.Cut(atEnd.Error.Pack(lane));
            }

            length = ConditionalSelect(failed, (step.End - time) * atEnd.Error, length);
        }

        alive = AndNot(alive, IsTooLow(step, atEnd.HasTurned));
        Lanes crawls = AndNot(LessThan(length * StepsLeft, until - time), atEnd.HasMoved);
        crawling = (crawling + Lanes.One) & crawls;
        alive &= LessThan(crawling, Create((double)MostCrawling));
        foreach (ref readonly DelayedHistory delayed in rates.Layout.DelayedHistories.Span())
        {
            alive &= IsFinite(rates.Slots[delayed.SignalSlot]);
        }

        (unit, step.End) = (ConditionalSelect(alive, length, unit), ConditionalSelect(alive, step.End, time));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes IsTooLow(Lanes sizes) =>
        AndNot(LessThan(sizes, Create(ErrorFloors.NearUnderflow)), Vector512.Equals(sizes, Lanes.Zero));

    /// <summary>Marks the lanes in which a size is negative or tiny: at the end, or within if it may dip.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    Lanes IsTooLow(LaneStep step, in Lanes hasTurned)
    {
        Lanes mayDip = rates.System.IsRational && rates.Layout.ForcingSlots.Count == 0 ? hasTurned : Lanes.AllBitsSet;
        Lanes isLow = default, reach = (step.End - step.Start) / step.Unit;
        int nodes = AnyWhereAllBitsSet(mayDip) ? Radau.Last : 0;
        for (int compartment = 0; compartment < size; compartment++)
        {
            isLow |= IsTooLow(rates.Slots[compartment]);
            for (int node = 0; node < nodes; node++)
            {
                isLow |= IsTooLow(step.At(compartment, reach * Radau.Nodes[node])) & mayDip;
            }
        }

        return isLow;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Pack FloorOf(Pack start, int lane) => Floor(start, new(ErrorFloors.Smallest), newborn.Pack(lane));

    [MethodImpl(MethodImplOptions.NoInlining)]
    Lanes ReachOfSeries(LaneStep step)
    {
        Lanes reach = default;
        nint stride = step.Stride * Lanes.Count, lastRow = rules.Degree * stride;
        for (int lane = 0; lane < Lanes.Count; lane += Pack.Count)
        {
            Pack secondLast = default, last = default;
            foreach (ref Lanes sizes in step.Terms[..size])
            {
                ref double terms = ref sizes.At(lane);
                Pack weight = Weight(ref terms, stride, FloorOf(terms.Pack(0), lane));
                secondLast = Worse(secondLast, terms.Pack(lastRow - stride) * weight);
                last = Worse(last, terms.Pack(lastRow) * weight);
            }

            reach.Pack(lane) = rules.Reach(secondLast, last);
        }

        return reach;
    }

    /// <summary>It leaves the slots evaluated at the step's end.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void Judge(LaneStep step, out Verdict atEnd)
    {
        // A function may hide a feature.
        Lanes within = Lanes.Zero;
        for (int node = 0; node < Radau.Last && !rates.System.IsRational; node++)
        {
            FindDefects(step, step.Start.AddProduct(step.End - step.Start, Radau.Nodes[node]));
            Weigh(step, within, out atEnd);
            within = atEnd.Error;
        }

        FindDefects(step, step.End);
        Weigh(step, within * (MostFluxError / MostDefect), out atEnd);
    }

    /// <summary>Evaluates the model at a time, and finds how far the series' fluxes miss its own.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void FindDefects(LaneStep step, in Lanes time)
    {
        Span<Lanes> slots = rates.Slots, missed = defects.Span;
        Lanes tau = (time - step.Start) / step.Unit;
        for (int compartment = 0; compartment < size; compartment++)
        {
            (slots[compartment], missed[compartment + 1]) = (step.At(compartment, tau), Lanes.Zero);
        }

        rates.Evaluate(time);
        foreach (ref readonly Channel channel in rates.Layout.Channels.Span())
        {
            Lanes defect = missed[channel.Slot + 1] = slots[channel.Slot] - step.At(channel.Slot, tau);
            missed[channel.From + 1] -= defect;
            missed[channel.To + 1] += defect;
        }
    }

    /// <summary>The verdict on the defects, with an error of at least the one given.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void Weigh(LaneStep step, in Lanes least, out Verdict verdict)
    {
        verdict = new() { Error = least };
        (int sizes, int fluxesEnd) = (size * Lanes.Count, rates.Layout.FluxesEnd * Lanes.Count);
        for (int lane = 0; lane < Lanes.Count; lane += Pack.Count)
        {
            ref double starts = ref step.Terms[0].At(lane), slopes = ref step.Terms[step.Stride].At(lane);
            ref double values = ref rates.Slots[0].At(lane), missed = ref defects.Span[1].At(lane);
            Pack ofSizes = default, ofFluxes = default, moved = default, turned = default;
            for (int at = 0; at < sizes; at += Lanes.Count)
            {
                Pack start = starts.Pack(at), value = values.Pack(at);
                Pack scale = Scale(start, value, FloorOf(start, lane));
                ofSizes = Worse(ofSizes, missed.Pack(at) / scale);
                moved |= HasMoved(start, value, scale);
                turned |= HasTurned(slopes.Pack(at), values.Pack(sizes + at));
            }

            Pack length = step.End.Pack(lane) - step.Start.Pack(lane);
            Pack floor = leastMoved.Pack(lane) / length;
            for (int at = 2 * sizes; at < fluxesEnd; at += Lanes.Count)
            {
                ofFluxes = Worse(ofFluxes, missed.Pack(at) / Scale(starts.Pack(at), values.Pack(at), floor));
            }

            ref Pack error = ref verdict.Error.Pack(lane);
            error = Worse(error, rules.Error(ofSizes, ofFluxes, length));
            (verdict.HasMoved.Pack(lane), verdict.HasTurned.Pack(lane)) = (moved, turned);
        }
    }

    /// <summary>Finds the time scale and the floor of a rise from 0, like <see cref="ErrorFloors"/>.</summary>
    void FindScales()
    {
        ReadOnlySpan<Lanes> slots = rates.Slots;
        (unit, Lanes seed) = (Create(StepControl.LongestTimeScale), Create(double.MaxValue));
        for (int compartment = 0; compartment < size; compartment++)
        {
            Lanes lifetime = slots[compartment] / slots[size + compartment].Abs();
            unit = ConditionalSelect(GreaterThan(lifetime, Lanes.Zero), MinNative(unit, lifetime), unit);
        }

        for (int compartment = 0; compartment < size; compartment++)
        {
            Lanes start = slots[compartment];
            Lanes added = ConditionalSelect(GreaterThan(start, Lanes.Zero), start, slots[size + compartment] * unit);
            seed = ConditionalSelect(GreaterThan(added, Lanes.Zero), MinNative(seed, added), seed);
        }

        seed = ConditionalSelect(LessThan(seed, Create(double.MaxValue)), seed, Create(SeedOfNothing));
        (newborn, leastMoved) = (seed * ErrorFloors.Newborn, seed * LeastMoved);
    }

    /// <summary>The error over what is allowed, and in which lanes any size has moved or has turned.</summary>
    struct Verdict
    {
        public Lanes Error, HasMoved, HasTurned;
    }
}
