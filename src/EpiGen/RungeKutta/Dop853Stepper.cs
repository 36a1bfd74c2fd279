using EpiGen.Collocation;
using EpiGen.Ensembles;
using EpiGen.Runs;

namespace EpiGen.RungeKutta;

/// <summary>
/// Solves eight smooth runs without memory at once. Each lane has its own clock and step, so a run's result is the same
/// to the bit whatever its neighbours are. A lane that turns stiff, negative, tiny or singular is given up to the
/// full solver.
/// </summary>
internal sealed class Dop853Stepper(SolverOptions options)
{
    /// <summary>A run is given up as stiff when this many steps in a row leave over a thousand more to take.</summary>
    const int MostCrawling = 200;

    const double Safety = 0.85, DeepestCut = 0.2, MostGrowth = 5;

    readonly double perTolerance = 1 / options.Tolerance;
    readonly LaneStages stages = new();
    readonly LaneOutput output = new();

    /// <summary>Whether a model's right-hand side is smooth and without memory up to a time.</summary>
    public static bool Suits(Dynamics model, double until)
    {
        ModelLayout layout = model.Layout;
        return !model.HasMemory && layout.Switches.Count + layout.Pulses.Count + layout.Shares.Count == 0
            && layout.WeightedHistories.Count == 0
            && (layout.DelayedHistories.Count == 0 || !layout.Shape.HasSingularOutput)
            && (layout.ForcingSlots.Count == 0 || HasOneSmoothForcing(model.Model, until));
    }

    // Lanes see a forcing only at their stages.
    static bool HasOneSmoothForcing(BoundModel model, double until)
    {
        double start = model.Layout.StartTime + LaneStages.Nudge(model.Layout.StartTime, until);
        return model.System.HasPlainForcing && start < until && model.NextStop(start) > until;
    }

    /// <summary>Writes the chosen columns of each lane that has a buffer. Returns a bit for each that succeeded.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int Solve(
        Dynamics[] models, TrajectoryBuffer?[] buffers, ColumnChoice choice, double until, CancellationToken cancellation)
    {
        Lanes time = Lanes.Zero, end = Vector512.Create(until), alive = Lanes.Zero, crawling = Lanes.Zero;
        for (int lane = 0; lane < Block.Size; lane++)
        {
            time = time.WithElement(lane, models[lane].Layout.StartTime);
            alive = alive.WithElement(lane, buffers[lane] is null ? 0 : Lanes.AllBitsSet[0]);
        }

        output.Reset(models[0].Layout, buffers, choice);
        stages.Load(models, output.Flows, time, until);
        output.WriteStart(stages);
        Lanes wanted = FirstStep(out Lanes newborn);
        Lanes lastIdeal = Vector512.Create(double.PositiveInfinity), origin = time;
        bool hasDelays = models[0].Layout.DelayedHistories.Count > 0;
        for (long count = 0; count < options.MaxSteps; count++)
        {
            cancellation.ThrowIfCancellationRequested();
            Lanes running = alive & Vector512.LessThan(time, end);
            if (Vector512.NoneWhereAllBitsSet(running))
            {
                return (int)alive.ExtractMostSignificantBits();
            }

            Lanes next = Vector512.ConditionalSelect(running, Vector512.MinNative(time + wanted, end), time);
            Lanes step = next - time;
            stages.Run(time, step);
            Lanes error = Error(newborn, step, out Lanes isTooLow);
            Lanes accepted = running & Vector512.LessThanOrEqual(error, Lanes.One);

            // An error that is not a number counts as huge. Where the estimate passes through 0 the true error does not,
            // so a step also heeds the one before, allowing for the growth that comes with distance from the start.
            Lanes growth = ApproximateRoot.InverseEighth(error) * Safety;
            Lanes ideal = step * Vector512.MaxNative(growth, Vector512.Create(DeepestCut));
            Lanes longest = Vector512.MinNative(step * MostGrowth, lastIdeal.AddProduct(lastIdeal, step / (next - origin)));
            wanted = Vector512.MinNative(ideal, longest);
            lastIdeal = ideal;
            output.Add(stages, time, next, (int)accepted.ExtractMostSignificantBits());
            stages.Keep(accepted);
            time = Vector512.ConditionalSelect(accepted, next, time);
            crawling = (crawling + Lanes.One) & Vector512.LessThan(wanted * 1000, end - time);
            Lanes isStuck = Vector512.Equals(step, Lanes.Zero) | Vector512.GreaterThan(
                crawling, Vector512.Create((double)MostCrawling));
            alive = Vector512.AndNot(alive, (running & isStuck) | (accepted & isTooLow));
            alive = hasDelays ? Vector512.AndNot(alive, stages.BadSignals(time)) : alive;
        }

        return (int)Vector512.AndNot(alive, Vector512.LessThan(time, end)).ExtractMostSignificantBits();
    }

    /// <summary>Also finds the floor of a rise from 0, by the rules of <see cref="ErrorControl"/>.</summary>
    Lanes FirstStep(out Lanes newborn)
    {
        Lanes lifetime = Vector512.Create(10.0), seed = Vector512.Create(double.MaxValue);
        for (int compartment = 0; compartment < stages.Size; compartment++)
        {
            Lanes size = stages.Start(compartment), present = Vector512.GreaterThan(size, Lanes.Zero);
            lifetime = Vector512.ConditionalSelect(
                present, Vector512.MinNumber(lifetime, size / stages.Rate(compartment, 0).Abs()), lifetime);
        }

        for (int compartment = 0; compartment < stages.Size; compartment++)
        {
            Lanes size = stages.Start(compartment), inflow = stages.Rate(compartment, 0) * lifetime;
            Lanes added = Vector512.ConditionalSelect(Vector512.GreaterThan(size, Lanes.Zero), size, inflow);
            seed = Vector512.ConditionalSelect(
                Vector512.GreaterThan(added, Lanes.Zero), Vector512.MinNative(seed, added), seed);
        }

        seed = Vector512.ConditionalSelect(
            Vector512.LessThan(seed, Vector512.Create(double.MaxValue)), seed, Vector512.Create(1e-20));
        newborn = seed * ErrorControl.Newborn + ErrorControl.Smallest;
        return lifetime * 0.1;
    }

    /// <summary>The largest error within the step, over what is allowed.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    Lanes Error(in Lanes newborn, in Lanes step, out Lanes isTooLow)
    {
        Span<StageGroup> groups = stages.Groups;
        Lanes worst = Lanes.Zero, below = Lanes.Zero, level = Vector512.Create(UnderflowWatch.Level);
        for (int compartment = 0; compartment < stages.Size; compartment++)
        {
            ref StageGroup group = ref groups[compartment / FourColumns.Count];
            if (compartment % FourColumns.Count == 0)
            {
                group.Error = group.Sum(Dop853.DenseError);
            }

            Lanes start = group.Start.Column(compartment), end = group.End.Column(compartment);
            Lanes floor = Vector512.ConditionalSelect(
                Vector512.Equals(start, Lanes.Zero), newborn, Vector512.Create(ErrorControl.Smallest));
            Lanes size = Vector512.MaxNative(
                Vector512.MinNative(start, end.Abs()), Vector512.MaxNative(start, end.Abs()) * 0.01);

            // Compared by their bits, positive numbers keep their order and NaN is the largest.
            Lanes error = (group.Error.Column(compartment) / (size + floor) * (step * perTolerance)).Abs();
            worst = Vector512.Max(worst.AsInt64(), error.AsInt64()).AsDouble();
            below |= Vector512.AndNot(Vector512.LessThan(end, level), Vector512.Equals(end, Lanes.Zero));
        }

        isTooLow = below;
        return worst;
    }
}
