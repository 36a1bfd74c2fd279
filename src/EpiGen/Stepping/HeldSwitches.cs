namespace EpiGen.Stepping;

/// <summary>A switch that is open for the share α of the time that keeps its gap at 0.</summary>
internal struct HeldSwitch
{
    /// <summary>What the stepper finds: α at the nodes, and how far the gap is off there.</summary>
    public Lanes Shares, Miss;

    /// <summary>The largest miss.</summary>
    public double Residual;

    /// <summary>Its place among the model's switches.</summary>
    public int Index;

    /// <summary>α and the gap at the committed time. Closing all of it in a short step would need a wild α.</summary>
    public double Share, Level;

    /// <summary>The size of the terms whose difference is the gap, and how far off the edge each side lies.</summary>
    public double Terms, Margin;

    /// <summary>How fast the flows move the gap: while all are closed, and as they are.</summary>
    public double ClosedRate, Rate;

    /// <summary>The gap before a jump, and how far the jump may move it.</summary>
    public double Gap, Tolerated;
}

/// <summary>
/// The k comparisons that hold the state on an edge, and the k + 1 sides between which it flits. On side s, the first s
/// of them are open and the rest closed, where closed is what a comparison gives on the edge itself. A stepper blends
/// the sides' flows, and finds the <see cref="HeldSwitch.Shares"/>.
/// </summary>
/// <remarks>
/// 1 ≥ α₁ ≥ α₂ ≥ … ≥ 0, and each is open only while those before it are. The differences are the shares of time on the
/// sides, so the flows are a true mixture, also where one switch gates another.
/// </remarks>
internal sealed class HeldSwitches
{
    /// <summary>The error of a share or a gap, in tolerances.</summary>
    public const double Slack = 10;

    // A row of slots for each leader, and for the last two a row of switches for each side.
    double[] directions = [], positions = [], gaps = [];
    int slots, switches;

    /// <summary>The switches with a share of their own, the one that is open longest first.</summary>
    public List<HeldSwitch> Leaders { get; } = [];

    /// <summary>The other switches that differ from side to side.</summary>
    public List<int> Followers { get; } = [];

    public GainMatrix Gains { get; } = new();

    public int Count => Leaders.Count;

    public ref HeldSwitch this[int place] => ref Leaders.Span()[place];

    /// <summary>The factor that makes a gap grow toward the open side.</summary>
    public static double Sign(StateSwitch comparison) => comparison.IsStrict ? 1 : -1;

    /// <summary>Makes room for the present leaders.</summary>
    public void Resize(ModelLayout layout)
    {
        (slots, switches) = (layout.SlotCount, layout.Switches.Count);
        Buffers.Grow(ref directions, Count * slots);
        Buffers.Grow(ref positions, (Count + 1) * switches);
        Buffers.Grow(ref gaps, (Count + 1) * switches);
    }

    /// <summary>A switch's place among the leaders, or −1.</summary>
    public int PlaceOf(int index)
    {
        int place = Count - 1;
        while (place >= 0 && this[place].Index != index)
        {
            place--;
        }

        return place;
    }

    /// <summary>Whether a switch is set by the sides, and not by its gap.</summary>
    public bool Holds(int index) => PlaceOf(index) >= 0 || Followers.Contains(index);

    /// <summary>How much faster each input moves once a leader opens.</summary>
    public Span<double> Direction(int place) => directions.AsSpan(place * slots, slots);

    public ref double Position(int side, int index) => ref positions[side * switches + index];

    public ref double Gap(int side, int index) => ref gaps[side * switches + index];

    /// <summary>How far a follower's gap moves with a leader's.</summary>
    public double Ratio(int place, int follower) =>
        Math.Abs(Gap(place + 1, follower) - Gap(place, follower)) / this[place].Margin;

    /// <summary>What opening a leader would take from its gap over a step.</summary>
    public double ReachOf(int place, in StepFrame step) => Gains.Largest(place) * step.Length;

    /// <summary>The change of a share that is lost in the rounding of the sizes and of the clock.</summary>
    public double NoiseOf(int place, in StepFrame step) =>
        StepFrame.ClockRounding * this[place].Terms / ReachOf(place, step) + step.NudgeAt(0) / step.Length;
}
