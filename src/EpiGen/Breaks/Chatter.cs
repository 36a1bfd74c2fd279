namespace EpiGen.Breaks;

/// <summary>Counts how soon each switch flips back, which shows a slide, or else a run that gets nowhere.</summary>
internal sealed class Chatter(RunState state)
{
    /// <summary>A flip is quick this soon after the last: in steps, or in resolutions of the clock.</summary>
    const double QuickShare = 1e-6, QuickResolutions = 100;

    /// <summary>It is short within this share of a step.</summary>
    const double ShortShare = 0.01;

    /// <summary>A slide is tried once in this many short flips, as one or two may just touch the edge.</summary>
    const int FlipsPerSlide = 4;

    /// <summary>The run gets nowhere after this many in a row that are quick, or short.</summary>
    const int MostQuick = 50, MostShort = 5000;

    /// <summary>A switch is to blame for too many steps if one in this many ends on a flip.</summary>
    const int StepsPerFlip = 20;

    (int Quick, int Short, double Time)[] flips = [];
    (int Last, long Count) total;

    /// <summary>The switch that keeps the steps short, or −1.</summary>
    public int Culprit => total.Count > state.Counts.Steps / StepsPerFlip ? total.Last : -1;

    public void Reset()
    {
        total = default;
        Buffers.Cleared(ref flips, state.Layout.Switches.Count).Fill((0, 0, double.NegativeInfinity));
    }

    public bool MaySlide(int index) => flips[index].Short % FlipsPerSlide == FlipsPerSlide - 1;

    public bool IsRestless(int index) => flips[index].Quick > 1;

    /// <summary>Counts a flip at θ of a step. Returns why the run cannot go on, if it cannot.</summary>
    public ComputationException? Count(int index, in StepFrame step, double theta)
    {
        ref (int Quick, int Short, double Time) flip = ref flips[index];
        double time = step.Start + theta * step.Length;
        bool isQuick = time - flip.Time <= Math.Max(QuickShare * step.Length, QuickResolutions * step.Resolution);

        // Where one side is all but balanced, only every other flip comes soon.
        bool isShort = isQuick || flip.Quick > 0 || time - flip.Time <= ShortShare * step.Length;
        (flip, total) = ((isQuick ? flip.Quick + 1 : 0, isShort ? flip.Short + 1 : 0, time), (index, total.Count + 1));
        return flip.Quick > MostQuick || flip.Short > MostShort ? Failures.Chatter(state, index, time) : null;
    }
}
