using EpiGen.Stepping;

namespace EpiGen.Collocation;

/// <summary>
/// Looks at the forcings between the nodes of a step. Where nothing else happens the steps are long, and a short
/// campaign could lie between two nodes without a trace in either.
/// </summary>
internal sealed class ForcingScan(RunState state, ErrorControl errors)
{
    /// <summary>The samples over a whole run: more than one a day for ten years.</summary>
    const int SamplesPerRun = 4096;

    double[] values = [];

    /// <summary>The first θ at which a forcing is not what the nodes make it, or NaN.</summary>
    public double FindMiss()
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

        Buffers.Grow(ref values, state.Layout.SlotCount);
        double span = (double.IsFinite(state.Until) ? state.Until : state.Step.End) - state.Origin;
        int parts = (int)Math.Ceiling(SamplesPerRun * state.Step.Length / span);
        for (int part = 1; part < parts; part++)
        {
            double theta = (double)part / parts;
            state.Force(state.Now + theta * state.Step.Length, values);
            if (Misses(theta, values))
            {
                return theta;
            }
        }

        return double.NaN;
    }

    bool Misses(double theta, ReadOnlySpan<double> forcings)
    {
        Lanes basis = Radau.Basis(theta);
        foreach (int slot in state.Layout.ForcingSlots.Span())
        {
            // Taking out the level keeps rounding in proportion to the variation. A pole at the start is no miss.
            double level = state.Nodes[slot][0];
            double deviation = Math.Abs(forcings[slot] - level - (state.Nodes[slot] - level).Dot(basis));
            if (errors.RateError(slot, deviation) > state.Tolerance && (theta > 0 || double.IsFinite(deviation)))
            {
                return true;
            }
        }

        return false;
    }
}
