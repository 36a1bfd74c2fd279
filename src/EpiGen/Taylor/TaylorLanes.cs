using static System.Runtime.Intrinsics.Vector512;
using static EpiGen.Taylor.TaylorTuning;

namespace EpiGen.Taylor;

/// <summary>
/// The rules of <see cref="TaylorStepper"/> for eight runs. It gives up a lane that turns stiff, negative, tiny or
/// singular.
/// </summary>
internal sealed class TaylorLanes(double tolerance) : ILaneStepper
{
    readonly LaneRates rates = new();

    // For the outside of the model, and then for each compartment.
    readonly Aligned<Lanes> defects = new();
    readonly int degree = DegreeFor(tolerance);
    readonly double perTolerance = 1 / tolerance;
    Lanes origin, until, unit, newborn, leastMoved, crawling;
    int size;

    public bool Suits(ModelSystem system) => system.SeriesWidth is > 0 and <= WidestInLanes;

    public void Start(Dynamics[] models, in Lanes time, double until)
    {
        rates.Load(models, until);
        rates.Evaluate(time);
        (origin, this.until, crawling, size) = (time, Create(until), Lanes.Zero, rates.Layout.CompartmentCount);
        defects.Reset(size + 1);
        FindScales();
    }

    public void Step(in Lanes time, in Lanes running, LaneStep step)
    {
        step.Shape(rates.Layout.Shape, degree, rates.System.SeriesWidth);
        (step.Start, step.Unit) = (time, unit);
        rates.Expand(step);
        Lanes length = unit * ReachOfSeries(step), shortest = (time - origin) * Shortest, alive = running, change;
        for (int cuts = 0; ; cuts++)
        {
            alive &= GreaterThan(length, shortest);
            step.End = ConditionalSelect(alive, MinNative(time + length, until), time);
            Lanes error = Error(step, out change, out Lanes isTooLow);
            Lanes failed = AndNot(alive, LessThanOrEqual(error, Lanes.One));
            if (NoneWhereAllBitsSet(failed) || cuts == MostCuts)
            {
                alive = AndNot(alive, failed | isTooLow);
                break;
            }

            Lanes cut = MaxNative(ApproximateRoot.Inverse(error, degree) * Safety, Create(DeepestCut));
            length = ConditionalSelect(failed, (step.End - time) * cut, length);
        }

        Lanes crawls = LessThan(change, Create(Crawl)) & LessThan(length * StepsLeft, until - time);
        crawling = (crawling + Lanes.One) & crawls;
        alive &= LessThan(crawling, Create((double)MostCrawling));
        foreach (ref readonly DelayedHistory delayed in rates.Layout.DelayedHistories.Span())
        {
            alive &= IsFinite(rates.Slots[delayed.SignalSlot]);
        }

        (unit, step.End) = (ConditionalSelect(alive, length, unit), ConditionalSelect(alive, step.End, time));
    }

    // Compared by their bits, positive numbers keep their order and NaN is the largest.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Worse(Lanes worst, Lanes error) => Max(worst.AsInt64(), error.Abs().AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Lanes FloorOf(Lanes start) =>
        ConditionalSelect(Vector512.Equals(start, Lanes.Zero), newborn, Create(ErrorFloors.Smallest));

    [MethodImpl(MethodImplOptions.NoInlining)]
    Lanes ReachOfSeries(LaneStep step)
    {
        ReadOnlySpan<Lanes> terms = step.Terms;
        (int stride, Lanes lower, Lanes higher) = (step.Stride, Lanes.Zero, Lanes.Zero);
        for (int compartment = 0; compartment < size; compartment++)
        {
            Lanes start = terms[compartment], slope = terms[stride + compartment];
            Lanes rise = slope.Abs() + terms[2 * stride + compartment].Abs();
            Lanes perStart = Lanes.One / (StepControl.Scale(start, rise) + FloorOf(start));
            Lanes fall = ClampNative(-slope * perStart, Lanes.Zero, Create(SteepestFall));
            Lanes perSize = perStart * (Lanes.One + fall + fall * fall * 0.5);
            lower = Worse(lower, terms[(degree - 1) * stride + compartment] * perSize);
            higher = Worse(higher, terms[degree * stride + compartment] * perSize);
        }

        Lanes reach = MinNative(ApproximateRoot.Inverse(lower * (perTolerance / LastTerms), degree - 1),
            ApproximateRoot.Inverse(higher * (perTolerance / LastTerms), degree));
        return MinNative(reach, Create(MostGrowth)) & IsFinite(lower + higher);
    }

    /// <summary>The error over what is allowed. It leaves the slots evaluated at the step's end.</summary>
    Lanes Error(LaneStep step, out Lanes change, out Lanes isTooLow)
    {
        Lanes error = ErrorAt(step, step.End, out change, out isTooLow, out Lanes hasTurned);

        // A size may dip below 0 where it turns, and a function may hide a feature.
        bool isPlain = rates.System.IsRational && rates.Layout.ForcingSlots.Count == 0;
        Lanes isSuspect = isPlain ? hasTurned : Lanes.AllBitsSet;
        if (NoneWhereAllBitsSet(isSuspect))
        {
            return error;
        }

        for (int node = 0; node < Radau.Last; node++)
        {
            Lanes time = step.Start.AddProduct(step.End - step.Start, Radau.Nodes[node]);
            Lanes within = ErrorAt(step, time, out _, out Lanes isLow, out _) * (MostFluxError / MostDefect);
            error = Worse(error, within & isSuspect);
            isTooLow |= isLow & isSuspect;
        }

        ErrorAt(step, step.End, out _, out _, out _);
        return error;
    }

    /// <summary>The error of sizes and fluxes, from how far the series' fluxes miss the model's at a time.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    Lanes ErrorAt(LaneStep step, in Lanes time, out Lanes change, out Lanes isTooLow, out Lanes hasTurned)
    {
        ReadOnlySpan<Lanes> starts = step.Terms;
        Span<Lanes> slots = rates.Slots, missed = defects.Span;
        Lanes tau = (time - step.Start) / step.Unit, worst = default, most = default, low = default, turned = default;
        for (int compartment = 0; compartment < size; compartment++)
        {
            (slots[compartment], missed[compartment + 1]) = (step.At(compartment, tau), Lanes.Zero);
        }

        rates.Evaluate(time);
        Lanes length = step.End - step.Start, floor = leastMoved / length, worstFlux = Lanes.Zero;
        foreach (ref readonly Channel channel in rates.Layout.Channels.Span())
        {
            Lanes start = starts[channel.Slot].Abs(), flux = slots[channel.Slot];
            Lanes defect = flux - step.At(channel.Slot, tau);
            Lanes scale = StepControl.Scale(MinNative(start, flux.Abs()), MaxNative(start, flux.Abs()));
            worstFlux = Worse(worstFlux, defect / (scale + floor));
            missed[channel.From + 1] -= defect;
            missed[channel.To + 1] += defect;
        }

        for (int compartment = 0; compartment < size; compartment++)
        {
            Lanes start = starts[compartment], value = slots[compartment], rate = slots[size + compartment];
            Lanes scale = StepControl.Scale(MinNative(start, value.Abs()), MaxNative(start, value.Abs()));
            Lanes perSize = Lanes.One / (scale + FloorOf(start));
            worst = Worse(worst, missed[compartment + 1] * perSize);
            most = Worse(most, (value - start) * perSize);
            low |= AndNot(LessThan(value, Create(ErrorFloors.NearUnderflow)), Vector512.Equals(value, Lanes.Zero));
            turned |= LessThan(starts[size + compartment], Lanes.Zero) & GreaterThan(rate, Lanes.Zero);
        }

        (change, isTooLow, hasTurned) = (most, low, turned);
        return Worse(worst * length * (1 / (MostError * degree)), worstFlux * (1 / MostFluxError)) * perTolerance;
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
        (newborn, leastMoved) = (seed * ErrorFloors.Newborn + ErrorFloors.Smallest, seed * LeastMoved);
    }
}
