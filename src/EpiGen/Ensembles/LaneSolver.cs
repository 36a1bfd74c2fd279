namespace EpiGen.Ensembles;

/// <summary>Takes eight runs to their end on an <see cref="ILaneStepper"/>.</summary>
internal sealed class LaneSolver(SolverOptions options, double until, CancellationToken cancellation)
{
    readonly ILaneStepper stepper = Steppers.ForLanes(options.Tolerance);

    /// <summary>Whether a model's right-hand side is smooth and without memory up to the end.</summary>
    public bool Suits(Dynamics model)
    {
        ModelLayout layout = model.Layout;
        return stepper.Suits(model.Model.System) && !model.HasMemory
            && layout.Switches.Count + layout.Pulses.Count + layout.Shares.Count + layout.WeightedHistories.Count == 0
            && (layout.DelayedHistories.Count == 0 || !layout.Shape.HasSingularOutput)
            && (layout.ForcingSlots.Count == 0 || HasOneSmoothForcing(model.Model));
    }

    /// <summary>Adds the steps of the lanes that have a buffer to the rows. Returns a bit for each success.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int Solve(Dynamics[] models, TrajectoryBuffer?[] buffers, LaneRows rows)
    {
        Lanes time = Lanes.Zero, end = Vector512.Create(until), alive = Lanes.Zero;
        for (int lane = 0; lane < Block.Size; lane++)
        {
            time = time.WithElement(lane, models[lane].Layout.StartTime);
            alive = alive.WithElement(lane, buffers[lane] is null ? 0 : Lanes.AllBitsSet[0]);
        }

        rows.Start(models, buffers);
        stepper.Start(models, time, until);
        Lanes running = alive & Vector512.LessThan(time, end);
        for (long count = 0; count < options.MaxSteps && Vector512.AnyWhereAllBitsSet(running); count++)
        {
            cancellation.ThrowIfCancellationRequested();
            LaneStep step = rows.Add();
            stepper.Step(time, running, step);
            alive = Vector512.AndNot(alive, running & Vector512.Equals(step.End, time));
            time = step.End;
            running = alive & Vector512.LessThan(time, end);
        }

        return (int)Vector512.AndNot(alive, running).ExtractMostSignificantBits();
    }

    // Lanes have no stops, and see a forcing only at a few times.
    bool HasOneSmoothForcing(BoundModel model)
    {
        double start = StepFrame.JustAfter(model.Layout.StartTime, until);
        return model.System.HasPlainForcing && start < until && model.NextStop(start) > until;
    }
}
