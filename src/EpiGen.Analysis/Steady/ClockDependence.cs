namespace EpiGen.Steady;

/// <summary>Tells whether a model's rates follow the clock, which rules out equilibria.</summary>
internal static class ClockDependence
{
    // A forcing that has not changed over this many of its breaks, or between these spans, is taken to be constant.
    const int Stops = 2000;
    const double FirstSpan = 1e-6, LastSpan = 1e9;

    // A bell shows above rounding for 8 widths to each side, so this meets one that is a thousandth of its time wide.
    const double Spacing = 1.015;

    /// <summary>Whether a pulse is still to come, or a forcing changes. Parameters may have turned all off.</summary>
    public static bool Exists(BoundModel model)
    {
        ModelLayout layout = model.Layout;
        if (layout.PulseTimes.Any(time => time >= layout.StartTime && double.IsFinite(time)))
        {
            return true;
        }

        double[] first = new double[layout.SlotCount], later = new double[layout.SlotCount];
        model.Force(layout.StartTime, first);
        var spread = Sequences.Geometric(FirstSpan, Spacing, LastSpan).Select(span => layout.StartTime + span);
        return layout.ForcingSlots.Count > 0 && (Changes(spread) || Changes(AroundStops(model)));

        bool Changes(IEnumerable<double> times)
        {
            try
            {
                return times.Any(time =>
                {
                    model.Force(time, later);
                    return layout.ForcingSlots.Exists(slot => first[slot] != later[slot]);
                });
            }
            catch (ComputationException)
            {
                // A table that is constant for as long as it lasts has been set so, to analyse that situation.
                return false;
            }
        }
    }

    static IEnumerable<double> AroundStops(BoundModel model)
    {
        double time = model.Layout.StartTime;
        for (int stop = 0; stop < Stops; stop++)
        {
            double next = model.NextStop(time);
            if (double.IsInfinity(next))
            {
                yield break;
            }

            yield return (time + next) / 2;
            yield return time = next;
        }
    }
}
