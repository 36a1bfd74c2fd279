namespace EpiGen.Ensembles;

/// <summary>Does singly what lanes cannot: whole runs, and the columns that a run was solved without.</summary>
internal sealed class SingleSolver(SolverOptions options, CancellationToken cancellation)
{
    readonly TrajectoryBuffer whole = new();
    RunDriver? driver;
    double[] slots = [];

    public static Extras KindOf(ModelShape shape, int column) =>
        column >= shape.FirstFlowColumn ? Extras.Flows : shape.IsOutput(column) ? Extras.Outputs : Extras.None;

    public void Solve(IModel model, double[] times, TrajectoryBuffer buffer, Extras extras)
    {
        driver?.Restart(model);
        (driver ??= SpareDrivers.Start(model, options)).Record(times, buffer, extras, cancellation);
    }

    /// <summary>Writes one kind of columns of a run whose compartments are written.</summary>
    /// <remarks>Given the dynamics of a run that was solved in lanes, outputs follow from its rows.</remarks>
    public void Add(Extras kind, IModel model, Dynamics? inLanes, double[] times, TrajectoryBuffer buffer)
    {
        if (inLanes is { Layout.DelayedHistories.Count: 0 } && TryObserve(inLanes, times, buffer))
        {
            return;
        }

        Solve(model, times, whole, kind);
        for (int column = 0; column < buffer.Shape.ColumnCount; column++)
        {
            if (KindOf(buffer.Shape, column) == kind)
            {
                whole.Column(column).CopyTo(buffer.Column(column));
            }
        }
    }

    /// <summary>Leaves the driver to a later call.</summary>
    public void Finish()
    {
        if (driver is not null)
        {
            SpareDrivers.Return(driver);
        }
    }

    bool TryObserve(Dynamics dynamics, double[] times, TrajectoryBuffer buffer)
    {
        ModelLayout layout = dynamics.Layout;
        Span<double> values = Buffers.Cleared(ref slots, layout.SlotCount);
        try
        {
            for (int row = 0; row < times.Length; row++)
            {
                buffer.Read(row, values[..layout.CompartmentCount]);
                dynamics.Model.Force(times[row], values);
                dynamics.Evaluate(values);
                dynamics.Model.Observe(times[row], values);
                foreach (int output in layout.Shape.Outputs)
                {
                    ReadOnlySpan<double> elements = Failures.RequireOutput(layout, output, values, times[row]);
                    buffer.Write(row, layout.Shape.ColumnOf(output), elements);
                }
            }

            return true;
        }
        catch (ComputationException)
        {
            // The full solver has the last word on whether the run fails.
            return false;
        }
    }
}
