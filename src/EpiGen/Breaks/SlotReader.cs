namespace EpiGen.Breaks;

/// <summary>Fills every slot, outputs too, at one time.</summary>
internal sealed class SlotReader(RunState state, Sliding sliding)
{
    /// <summary>At the committed time. Given the member of a pulse, its amounts replace the outputs.</summary>
    public void Read(double time, Span<double> slots, int? pulse = null)
    {
        state.Point.CopyTo(slots);
        state.Dynamics.Settle(slots);
        foreach (OutputDelayHistory delay in state.Histories.OutputDelays)
        {
            delay.Read(state.Instant, slots);
            delay.AddInstantExits(state.Instant, slots);
        }

        Observe(time, null, slots, pulse);
    }

    /// <summary>At θ of the accepted step.</summary>
    public void Read(double time, IDenseStep step, double theta, Span<double> slots)
    {
        state.Point.CopyTo(slots);
        state.ReadInputs(step, theta, slots);
        state.Dynamics.Settle(slots);
        StepFrame instant = new(time, time, state.ResolutionAt(time));
        foreach (OutputDelayHistory delay in state.Histories.OutputDelays)
        {
            delay.ReadWithin(step.Frame, step.Samples[delay.FeedSlot], instant, slots);
            delay.AddInstantExits(instant, slots);
        }

        Observe(time, theta, slots, null);
    }

    void Observe(double time, double? theta, Span<double> slots, int? pulse)
    {
        state.Dynamics.Model.Observe(time, slots, pulse);
        if (state.Held.Count > 0)
        {
            sliding.Blend(time, theta, slots, pulse);
        }
    }
}
