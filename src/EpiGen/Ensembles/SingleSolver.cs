namespace EpiGen.Ensembles;

/// <summary>Does singly what lanes cannot: whole runs, and the outputs of those that lanes solved.</summary>
internal sealed class SingleSolver(SolverOptions options, CancellationToken cancellation)
{
    readonly TrajectoryBuffer whole = new();
    RunDriver? driver;
    double[] slots = [];

    public void Solve(IModel model, double[] times, TrajectoryBuffer buffer)
    {
        driver?.Restart(model);
        (driver ??= new RunDriver(model, options)).Record(times, buffer, cancellation);
    }

    /// <summary>Writes the outputs of a run whose compartments are written.</summary>
    public void AddOutputs(IModel model, Dynamics dynamics, double[] times, TrajectoryBuffer buffer)
    {
        if (dynamics.Layout.DelayedHistories.Count > 0 || !TryObserve(dynamics, times, buffer))
        {
            Solve(model, times, whole);
            for (int column = buffer.Shape.FirstOutputColumn; column < buffer.Shape.FirstFlowColumn; column++)
            {
                whole.Column(column).CopyTo(buffer.Column(column));
            }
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
