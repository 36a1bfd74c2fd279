using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiGen.Contract;
using EpiGen.Numerics;
using EpiGen.Solving;

namespace EpiGen.Ensembles;

/// <summary>
/// Solves eight smooth runs without memory at once. Each lane has its own clock and step, so a run's result is the same
/// to the bit whatever its neighbours are. A lane that turns stiff, negative or singular is given up to the full solver.
/// </summary>
internal sealed class LaneSolver(SolverOptions options, LaneOutput output)
{
    /// <summary>A run is given up as stiff when this many steps in a row leave over a thousand more to take.</summary>
    const int MostCrawling = 200;

    readonly LaneStages stages = new();
    readonly AlignedLanes vectors = new();

    /// <summary>Whether a model's right-hand side is smooth and without memory up to a time.</summary>
    public static bool Suits(Dynamics model, double until)
    {
        ModelLayout layout = model.Layout;
        return !model.HasMemory && layout.Switches.Count + layout.Pulses.Count + layout.Shares.Count == 0
            && layout.WeightedHistories.Count + layout.DelayedHistories.Count == 0
            && (layout.ForcingSlots.Count == 0
                || model.NextStop(layout.StartTime - 1e-9 * (1 + Math.Abs(layout.StartTime))) > until);
    }

    /// <summary>
    /// Gives the output the compartments and flows of each lane that has a buffer. Returns a bit for each that
    /// succeeded.
    /// </summary>
    public int Solve(Dynamics[] models, TrajectoryBuffer?[] buffers, double until, CancellationToken cancellation)
    {
        stages.Load(models);
        output.Reset(stages, buffers);
        int padded = stages.FirstFlow;
        Span<Lanes> all = vectors.Reset(6 * padded);
        Span<Lanes> sizes = all[..stages.Size], floors = all.Slice(padded, stages.Size), scratch = all[(2 * padded)..];
        Lanes time = Lanes.Zero, end = Vector512.Create(until), alive = Lanes.Zero, crawling = Lanes.Zero;
        for (int lane = 0; lane < Block.Size; lane++)
        {
            time = time.WithElement(lane, models[lane].Layout.StartTime);
            alive = alive.WithElement(lane, buffers[lane] is null ? 0 : Lanes.AllBitsSet[0]);
        }

        stages.Sizes.CopyTo(sizes);
        stages.Run(0, 0, sizes, time, Lanes.Zero);
        Lanes wanted = FirstStep(sizes, floors, out Lanes newborn);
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
            stages.Run(1, Dop853.StageCount - 1, sizes, time, step);
            Lanes error = Error(sizes, floors, newborn, step, scratch, out Lanes isNegative);
            Lanes accepted = running & Vector512.LessThanOrEqual(error, Lanes.One);
            output.Add(stages, sizes, time, next, accepted);
            Keep(accepted, sizes, scratch, floors);
            time = Vector512.ConditionalSelect(accepted, next, time);

            // An error that is not a number fails the comparison, and so gives the deepest cut.
            Lanes growth = Vector512.Create(0.85) / Vector512.Sqrt(Vector512.Sqrt(Vector512.Sqrt(error)));
            Lanes least = Vector512.Create(0.2);
            wanted = step * Vector512.ConditionalSelect(
                Vector512.GreaterThan(growth, least), Vector512.MinNative(growth, Vector512.Create(5.0)), least);
            crawling = (crawling + Lanes.One) & Vector512.LessThan(wanted * 1000, end - time);
            Lanes isStuck = Vector512.Equals(step, Lanes.Zero) | Vector512.GreaterThan(
                crawling, Vector512.Create((double)MostCrawling));
            alive = Vector512.AndNot(alive, (running & isStuck) | (accepted & isNegative));
        }

        return (int)Vector512.AndNot(alive, Vector512.LessThan(time, end)).ExtractMostSignificantBits();
    }

    /// <summary>Also sets the floors, by the rules of <see cref="ErrorControl"/>.</summary>
    Lanes FirstStep(ReadOnlySpan<Lanes> sizes, Span<Lanes> floors, out Lanes newborn)
    {
        Lanes lifetime = Vector512.Create(10.0), seed = Vector512.Create(double.MaxValue);
        for (int compartment = 0; compartment < sizes.Length; compartment++)
        {
            Lanes present = Vector512.GreaterThan(sizes[compartment], Lanes.Zero);
            lifetime = Vector512.ConditionalSelect(present,
                Vector512.MinNumber(lifetime, sizes[compartment] / stages.RatesOf(0)[compartment].Abs()), lifetime);
            seed = Vector512.ConditionalSelect(present, Vector512.MinNative(seed, sizes[compartment]), seed);
        }

        seed = Vector512.ConditionalSelect(
            Vector512.LessThan(seed, Vector512.Create(double.MaxValue)), seed, Vector512.Create(1e-20));
        floors.Fill((seed * ErrorControl.Trough).Plus(1e-290));
        newborn = seed * ErrorControl.Newborn;
        return lifetime * 0.1;
    }

    /// <summary>
    /// The error within the step, plus Hairer's blend of the two embedded ones. Leaves the new sizes at the start of
    /// the scratch.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    Lanes Error(ReadOnlySpan<Lanes> sizes, ReadOnlySpan<Lanes> floors, Lanes newborn, Lanes step, Span<Lanes> scratch,
        out Lanes isNegative)
    {
        int padded = stages.FirstFlow;
        Span<Lanes> next = scratch[..padded], fifth = scratch.Slice(padded, padded);
        Span<Lanes> third = scratch.Slice(2 * padded, padded);
        stages.Combine(Dop853.Stages[Dop853.EndStage], next);
        stages.Combine(Dop853.FifthOrderError, fifth);
        stages.Combine(Dop853.ThirdOrderError, third);
        Span<Lanes> dense = scratch.Slice(3 * padded, padded);
        stages.Combine(Dop853.DenseError, dense);
        Lanes within = Lanes.Zero, fifthSquares = Lanes.Zero, thirdSquares = Vector512.Create(1e-300);
        isNegative = Lanes.Zero;
        for (int compartment = 0; compartment < sizes.Length; compartment++)
        {
            Lanes start = sizes[compartment], end = next[compartment] = start.Plus(next[compartment], step);
            Lanes floor = Vector512.ConditionalSelect(Vector512.Equals(start, Lanes.Zero), newborn, floors[compartment]);
            Lanes scale = step / (Vector512.MaxNative(
                Vector512.MinNative(start, end.Abs()), Vector512.MaxNative(start, end.Abs()) * 0.01) + floor);
            Lanes high = fifth[compartment] * scale, low = third[compartment] * scale;
            (fifthSquares, thirdSquares) = (fifthSquares.Plus(high, high), thirdSquares.Plus(low, low));
            within = Vector512.MaxNative(within, (dense[compartment] * scale).Abs());
            isNegative |= Vector512.LessThan(end, -floors[compartment]);
        }

        return (within + fifthSquares / Vector512.Sqrt(fifthSquares.Plus(thirdSquares, 0.01))) / options.Tolerance;
    }

    void Keep(Lanes accepted, Span<Lanes> sizes, ReadOnlySpan<Lanes> next, Span<Lanes> floors)
    {
        Span<Lanes> first = stages.RatesOf(0), last = stages.RatesOf(Dop853.EndStage);
        for (int column = 0; column < first.Length; column++)
        {
            first[column] = Vector512.ConditionalSelect(accepted, last[column], first[column]);
        }

        for (int compartment = 0; compartment < sizes.Length; compartment++)
        {
            sizes[compartment] = Vector512.ConditionalSelect(
                accepted, Vector512.MaxNative(next[compartment], Lanes.Zero), sizes[compartment]);
            floors[compartment] = Vector512.MaxNative(floors[compartment], sizes[compartment] * ErrorControl.Trough);
        }
    }
}
