namespace EpiGen.Taylor;

/// <summary>The slots of eight runs, each at its own time, and their series from there.</summary>
internal sealed class LaneRates
{
    readonly Aligned<Lanes> slots = new(), ratesPerHead = new();
    readonly LaneModel numbers = new();
    Dynamics[] lanes = [];
    double[] levels = [], changes = [];
    double until;

    public Span<Lanes> Slots => slots.Span;

    public ModelLayout Layout { get; private set; } = null!;

    public ModelSystem System { get; private set; } = null!;

    /// <summary>Takes eight models of one structure, with their initial sizes.</summary>
    public void Load(Dynamics[] models, double end)
    {
        (lanes, until, Layout, System) = (models, end, models[0].Layout, models[0].Model.System);
        slots.Reset(Layout.SlotCount);
        numbers.Load(models[0]);
        for (int lane = 0; lane < Block.Size; lane++)
        {
            Slots.SetLane(lane, models[lane].Layout.Initial.Span());
            numbers.Load(models[lane], lane);
        }

        numbers.WriteRates(ratesPerHead.Reset(Layout.SlotCount));
        Buffers.Grow(ref levels, System.SeriesWidth);
        Buffers.Grow(ref changes, System.SeriesWidth);
    }

    /// <summary>Fills all other slots from the sizes.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Evaluate(in Lanes time)
    {
        if (Layout.ForcingSlots.Count > 0)
        {
            Force(time);
        }

        numbers.FillExits(Slots);
        System.Evaluate(numbers.Constants, Slots);
    }

    /// <summary>Computes a step's terms from the slots, which have been evaluated at its start.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Expand(LaneStep step)
    {
        Span<Lanes> terms = step.Terms;
        Slots.CopyTo(terms);
        if (Layout.ForcingSlots.Count > 0)
        {
            FillLines(step);
        }

        System.Expand(numbers.Constants, ratesPerHead.Span, terms, step.Stride, step.Degree, step.Unit);
    }

    // A jump at the start of a run is seen from after it.
    double Within(int lane, double time) =>
        Math.Clamp(time, StepFrame.JustAfter(lanes[lane].Layout.StartTime, until), until);

    void Force(Lanes time)
    {
        for (int lane = 0; lane < Block.Size; lane++)
        {
            lanes[lane].Model.Force(Within(lane, time[lane]), levels);
            foreach (int slot in Layout.ForcingSlots)
            {
                Slots[slot].At(lane) = levels[slot];
            }
        }
    }

    void FillLines(LaneStep step)
    {
        Range lines = Layout.SlotCount..System.SeriesWidth;
        for (int lane = 0; lane < Block.Size; lane++)
        {
            (double start, double unit) = (Within(lane, step.Start[lane]), step.Unit[lane]);
            lanes[lane].Model.FillLines(start, Within(lane, start + unit), unit, levels, changes);
            step.Terms[lines].SetLane(lane, levels.AsSpan(lines));
            step.Terms[step.Stride..][lines].SetLane(lane, changes.AsSpan(lines));
        }
    }
}
