using EpiGen.Numerics;

namespace EpiGen.Solving;

/// <summary>
/// Looks at the forcings between the nodes of a step. Where nothing else happens the steps are long, and a short
/// campaign could lie between two nodes without a trace in either.
/// </summary>
internal sealed class ForcingScan(Workspace work, ErrorControl errors)
{
    /// <summary>The samples over a whole run: more than one a day for ten years.</summary>
    const int SamplesPerRun = 4096;

    double[] values = [];

    /// <summary>The first θ at which a forcing is not what the nodes make it, or NaN.</summary>
    public double FindMiss()
    {
        // No node lies at the start, where a steep change may follow a stop.
        if (Misses(0, work.Point))
        {
            return 0;
        }

        if (work.Dynamics.Model.System.HasPlainForcing)
        {
            return double.NaN;
        }

        Buffers.Grow(ref values, work.Layout.SlotCount);
        double span = (double.IsFinite(work.Until) ? work.Until : work.Step.End) - work.Origin;
        int parts = (int)Math.Ceiling(SamplesPerRun * work.Step.Length / span);
        for (int part = 1; part < parts; part++)
        {
            double theta = (double)part / parts;
            work.Force(work.Now + theta * work.Step.Length, values);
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
        foreach (int slot in work.Layout.ForcingSlots.Span())
        {
            // Taking out the level keeps rounding in proportion to the variation. A pole at the start is no miss.
            double level = work.Nodes[slot][0];
            double deviation = Math.Abs(forcings[slot] - level - work.Nodes[slot].Plus(-level).Dot(basis));
            if (errors.RateError(slot, deviation) > work.Tolerance && (theta > 0 || double.IsFinite(deviation)))
            {
                return true;
            }
        }

        return false;
    }
}
