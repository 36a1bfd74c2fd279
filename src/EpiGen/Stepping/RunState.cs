using EpiGen.Breaks;
using EpiGen.Collocation;
using EpiGen.Histories;

namespace EpiGen.Stepping;

/// <summary>
/// A start at an equilibrium, or near one. Each timed compartment has ages in proportion to survival · e^(−m · age),
/// and each delayed signal has always had its value.
/// </summary>
/// <param name="Compartments">The sizes to begin with.</param>
/// <param name="Slots">All slots at the equilibrium, which give each m and each signal.</param>
internal sealed record SteadyStart(double[] Compartments, double[] Slots);

/// <summary>
/// What the parts of the solver share: the model, its past, its slots now, and its slots over the step ahead.
/// </summary>
internal sealed class RunState
{
    readonly List<int> integrated = [];
    readonly List<int> remembered = [];
    readonly Aligned<Lanes> nodes = new();
    double[] point = [], outflows = [];
    StepFrame step;

    public RunState(Dynamics dynamics, double tolerance) =>
        (Dynamics, Layout, Tolerance, Histories, Sliding) =
            (dynamics, dynamics.Layout, tolerance, new(tolerance, Counts), new(this));

    public double Tolerance { get; }

    public WorkCounts Counts { get; } = new();

    public Dynamics Dynamics { get; private set; }

    public ModelLayout Layout { get; private set; }

    public HistorySet Histories { get; }

    public Sliding Sliding { get; }

    /// <summary>The number of compartments, which is also the slot of the first one's rate of change.</summary>
    public int Size { get; private set; }

    /// <summary>The time up to which the past is final.</summary>
    public double Now { get; set; }

    /// <summary>The slots at <see cref="Now"/>. Inputs, inflows, losses and signals are always current.</summary>
    public Span<double> Point => point.AsSpan(0, Layout.SlotCount);

    /// <summary>The step from <see cref="Now"/> on that is being tried, or has been accepted.</summary>
    public ref StepFrame Step => ref step;

    /// <summary>The slots at the nodes of <see cref="Step"/>.</summary>
    public Span<Lanes> Nodes => nodes.Span;

    public LaneModel LaneModel { get; } = new();

    /// <summary>The compartments whose size is the integral of their rate of change.</summary>
    public ReadOnlySpan<int> Integrated => integrated.Span();

    /// <summary>The slots that a step computes by convolution: the other compartments, exits, weights and delays.</summary>
    public ReadOnlySpan<int> Remembered => remembered.Span();

    public NodeEquations Equations => new(this);

    public StepFrame Instant => new(Now, Now, ResolutionAt(Now));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ResolutionAt(double time) => StepFrame.Rounding * double.MaxNative(Math.Abs(time), Math.Abs(Origin));

    /// <summary>The start time of the run.</summary>
    public double Origin { get; private set; }

    /// <summary>The end of the run, where it is known. The model's code is not asked about a later time.</summary>
    public double Until { get; set; }

    /// <summary>Fills the forcings at a time, or at the run's end if a nudge has taken it past that.</summary>
    public void Force(double time, Span<double> values) => Dynamics.Model.Force(Math.Min(time, Until), values);

    /// <summary>What leaves each compartment per time, at evaluated slots. It lasts until the next call.</summary>
    public ReadOnlySpan<double> Outflows(ReadOnlySpan<double> slots)
    {
        Span<double> sums = Buffers.Cleared(ref outflows, Size);
        foreach (ref readonly Channel channel in Layout.Channels.Span())
        {
            if (channel.From >= 0)
            {
                sums[channel.From] += slots[channel.Slot];
            }
        }

        return sums;
    }

    /// <summary>Goes to the start of a run.</summary>
    public void Reset(Dynamics model, SteadyStart? from)
    {
        Counts.Clear();
        Use(model);
        ReadOnlySpan<double> sizes = from is null ? Layout.Initial.Span() : from.Compartments;
        Histories.Declare(model);
        if (from is null)
        {
            Histories.FillInitialAges(model, sizes);
        }
        else
        {
            Histories.FillSteady(Layout.StartTime, sizes, from.Slots);
        }

        (Size, Now, Origin) = (sizes.Length, Layout.StartTime, Layout.StartTime);
        Until = double.PositiveInfinity;
        sizes.CopyTo(Buffers.Cleared(ref point, Layout.SlotCount));
        nodes.Reset(Layout.SlotCount);
        Sliding.Reset();
        integrated.Clear();
        remembered.Clear();
        for (int compartment = 0; compartment < Size; compartment++)
        {
            if (!model.IsAgeDependent(compartment))
            {
                integrated.Add(compartment);
            }
        }

        foreach (Track track in Histories.Tracks)
        {
            remembered.AddRange(track.IsOutputOnly ? [] : track.Slots.Span());
        }
    }

    /// <summary>Takes the parameters of an instance with the same structure.</summary>
    public void Use(Dynamics model)
    {
        (Dynamics, Layout) = (model, model.Layout);
        LaneModel.Load(model);
    }

    /// <summary>All inputs at θ of the step, but for the delays that only outputs read.</summary>
    /// <param name="theta">The share of the step.</param>
    /// <param name="values">The slots to write to.</param>
    /// <param name="lowest">Compartments may fall below 0, by the step's error or the model's fault, and are cut off here.</param>
    public void InterpolateInputs(double theta, Span<double> values, double lowest = 0)
    {
        Lanes anchored = Radau.AnchoredBasis(theta);
        for (int compartment = 0; compartment < Size; compartment++)
        {
            values[compartment] =
                Math.Max(point[compartment] + (Nodes[compartment] - point[compartment]).Dot(anchored), lowest);
        }

        Lanes basis = Radau.Basis(theta);
        foreach (int slot in Remembered)
        {
            if (slot >= Size)
            {
                double value = Nodes[slot].Dot(basis);
                values[slot] = Nodes[slot].AnyNegative() ? value : Math.Max(value, 0);
            }
        }

        foreach (StateSwitch comparison in Layout.Switches)
        {
            values[comparison.Slot] = point[comparison.Slot];
        }

        if (Layout.ForcingSlots.Count > 0)
        {
            double nudge = Math.Min(2 * step.Resolution, step.Length / 2);
            Force(step.Start + Math.Clamp(theta * step.Length, nudge, step.Length - nudge), values);
        }
    }
}
