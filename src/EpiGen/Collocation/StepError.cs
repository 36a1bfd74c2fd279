using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>Judges a step by the last terms of its polynomials, so the tolerance holds between the nodes too.</summary>
internal sealed class StepError(RunState state, ErrorFloors floors, CollocationStep step)
{
    readonly double perTolerance = 1 / state.Tolerance;
    double[] forcings = [];

    /// <summary>The compartment with the largest error in the last estimate.</summary>
    public int Worst { get; set; }

    /// <summary>Whether the largest error was instead that of an inflow, a signal, a forcing or a gap.</summary>
    public bool IsRateWorst { get; private set; }

    /// <summary>The step's error over what is allowed; NaN if anything is not finite.</summary>
    public double Estimate()
    {
        ReadOnlySpan<double> point = state.Point;
        ReadOnlySpan<Lanes> nodes = step.Nodes;
        double worst = 0, total = 0, perLength = 1 / step.Length;
        (IsRateWorst, bool isForced) = (false, state.Layout.ForcingSlots.Count > 0);
        for (int compartment = 0, count = state.Size; compartment < count; compartment++)
        {
            double start = point[compartment];
            double size = StepControl.Scale(start, in nodes[compartment]) + floors.OfSize(compartment, start);
            double error = Radau.AnchoredTail(nodes[compartment] - start) / size;
            total += error;
            if (!(error <= worst))
            {
                (worst, Worst) = (error, compartment);
            }
        }

        foreach ((int slot, int compartment, bool isForcing, bool isHistory) in floors.Watched)
        {
            double swamped = compartment >= 0 ? floors.OfTraffic(compartment) * perLength : 0;
            double deviation = Radau.Tail(nodes[slot]) - (isForced ? Nudged(nodes[slot]) : 0);
            double error = floors.RateError(slot, in nodes[slot], deviation, swamped);

            // An infinite limit is no error. If it matters, a compartment or a history shows that.
            error = double.IsFinite(error) || isHistory ? error : 0;
            total += error;

            // A rise from exactly 0 can be judged only against those who wait.
            if (error > worst && (point[slot] != 0 || isForcing || swamped > 0))
            {
                (worst, IsRateWorst) = (error, true);
            }
        }

        return double.IsFinite(total) ? worst * perTolerance : double.NaN;
    }

    /// <summary>
    /// Whether each compartment with a steep loss per head has changed by what its flows moved. A step across a
    /// pole of that loss, where the compartment runs out, would otherwise bring back those who have left.
    /// </summary>
    public bool IsBalanced()
    {
        double allowed = Math.Max(state.Tolerance, Accuracy.ClosestBalance);
        foreach (SurvivorHistory history in state.Histories.Survivors)
        {
            if (history is { DiscountSlot: >= 0, Compartment: int slot }
                && step.Nodes[history.DiscountSlot].Abs().Largest() * step.Length > Accuracy.SuspectLoss)
            {
                double moved = step.Nodes[state.Size + slot].Dot(Radau.IntegralBasis(1)) * step.Length;
                double gap = step.Nodes[slot][Radau.Last] - state.Point[slot] - moved;
                if (Math.Abs(gap) > allowed * Math.Max(floors.Peak(slot), floors.Seed))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>
    /// The first θ at which a forcing is not what the nodes make it, or NaN. Where nothing else happens the steps are
    /// long, and a short campaign could lie between two nodes without a trace in either.
    /// </summary>
    public double FindMissedForcing()
    {
        // No node lies at the start, where a steep change may follow a stop.
        if (Misses(0, state.Point))
        {
            return 0;
        }

        if (state.Dynamics.Model.System.HasPlainForcing)
        {
            return double.NaN;
        }

        Buffers.Grow(ref forcings, state.Layout.SlotCount);
        double span = (double.IsFinite(state.Until) ? state.Until : step.Frame.End) - state.Origin;
        int parts = (int)Math.Ceiling(Lengths.ForcingSamples * step.Length / span);
        for (int part = 1; part < parts; part++)
        {
            double theta = (double)part / parts;
            state.Force(state.Now + theta * step.Length, forcings);
            if (Misses(theta, forcings))
            {
                return theta;
            }
        }

        return double.NaN;
    }

    /// <summary>The clock is read a nudge inside each end of a step. No cut removes what that changes.</summary>
    double Nudged(Lanes values) => Math.Abs(values[Radau.Last] - values[0]) * 2 * step.Frame.NudgeAt(0) / step.Length;

    bool Misses(double theta, ReadOnlySpan<double> values)
    {
        Lanes basis = Radau.Basis(theta);
        foreach (int slot in state.Layout.ForcingSlots.Span())
        {
            // Taking out the level keeps rounding in proportion to the variation. A pole at the start is no miss.
            double level = step.Nodes[slot][0];
            double deviation = Math.Abs(values[slot] - level - (step.Nodes[slot] - level).Dot(basis));
            double error = floors.RateError(slot, in step.Nodes[slot], deviation - Nudged(step.Nodes[slot]));
            if (error > state.Tolerance && (theta > 0 || double.IsFinite(deviation)))
            {
                return true;
            }
        }

        return false;
    }
}
