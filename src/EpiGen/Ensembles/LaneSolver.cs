namespace EpiGen.Ensembles;

/// <summary>Takes eight runs to their end on an <see cref="ILaneStepper"/>, and writes their rows.</summary>
internal sealed class LaneSolver(SolverOptions options, double until, CancellationToken cancellation)
{
    readonly ILaneStepper stepper = Steppers.ForLanes(options.Tolerance);
    readonly LaneOutput output = new();

    /// <summary>Whether a model's right-hand side is smooth and without memory up to the end.</summary>
    public bool Suits(Dynamics model)
    {
        ModelLayout layout = model.Layout;
        return !model.HasMemory && layout.Switches.Count + layout.Pulses.Count + layout.Shares.Count == 0
            && layout.WeightedHistories.Count == 0
            && (layout.DelayedHistories.Count == 0 || !layout.Shape.HasSingularOutput)
            && (layout.ForcingSlots.Count == 0 || HasOneSmoothForcing(model.Model));
    }

    /// <summary>Writes the chosen columns of each lane that has a buffer. Returns a bit for each success.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int Solve(Dynamics[] models, TrajectoryBuffer?[] buffers, ColumnChoice choice)
    {
        Lanes time = Lanes.Zero, end = Vector512.Create(until), alive = Lanes.Zero;
        for (int lane = 0; lane < Block.Size; lane++)
        {
            time = time.WithElement(lane, models[lane].Layout.StartTime);
            alive = alive.WithElement(lane, buffers[lane] is null ? 0 : Lanes.AllBitsSet[0]);
        }

        output.Start(models, buffers, choice);
        stepper.Start(models, output.Flows, time, until);
        Lanes running = alive & Vector512.LessThan(time, end);
        for (long count = 0; count < options.MaxSteps && Vector512.AnyWhereAllBitsSet(running); count++)
        {
            cancellation.ThrowIfCancellationRequested();
            Lanes accepted = stepper.TryStep(time, running, out Lanes next);
            output.Add(stepper, time, next, (int)accepted.ExtractMostSignificantBits());
            time = Vector512.ConditionalSelect(accepted, next, time);
            alive = Vector512.AndNot(alive, stepper.Commit(time));
            running = alive & Vector512.LessThan(time, end);
        }

        return (int)Vector512.AndNot(alive, running).ExtractMostSignificantBits();
    }

    // Lanes see a forcing only at their stages.
    bool HasOneSmoothForcing(BoundModel model)
    {
        double start = StepFrame.JustAfter(model.Layout.StartTime, until);
        return model.System.HasPlainForcing && start < until && model.NextStop(start) > until;
    }
}
