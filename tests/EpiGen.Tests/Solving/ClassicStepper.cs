using System.Runtime.Intrinsics;
using EpiGen.Contract;
using EpiGen.Numerics;
using EpiGen.Stepping;

namespace EpiGen.Tests.Solving;

/// <summary>
/// A second method, to show what the contract asks: classical Runge–Kutta with a fixed length. A step is read within by
/// taking a shorter one. It gives up at memory, at a slide, and at a time.
/// </summary>
internal sealed class ClassicStepper(RunState state, double givesUpAt) : IStepper, IDenseStep
{
    const double Length = 0.03;

    static readonly (double Time, double Weight)[] Stages = [(0, 1), (0.5, 2), (0.5, 2), (1, 1)];

    Vector512<double>[] samples = [];
    double[] start = [];

    public IDenseStep Step => this;

    public bool IsNearlyStuck => false;

    public StepFrame Frame { get; private set; }

    public ReadOnlySpan<Vector512<double>> Samples => samples;

    public void Start(double lastLength) => samples = new Vector512<double>[state.Layout.SlotCount];

    public bool TryStep(double limit, bool isAtOnset)
    {
        if (!state.Remembered.IsEmpty || state.Held.Count > 0 || state.Now >= givesUpAt)
        {
            return false;
        }

        double end = state.Now + 1.5 * Length >= limit ? limit : state.Now + Length;
        (Frame, start) = (new(state.Now, end, state.ResolutionAt(end)), state.Point.ToArray());
        for (int node = 0; node < Block.Size; node++)
        {
            samples.AsSpan().SetLane(node, Take(Radau.Nodes[node]).Slots);
        }

        return true;
    }

    // It has no histories to add to.
    public void Commit(double theta, double end)
    {
    }

    public ComputationException Explain() => new("The classical method gave up.");

    public double SizeAt(int compartment, double theta) => Take(theta).Slots[compartment];

    public void ReadSizes(double theta, Span<double> padded) => ReadUnknowns(theta, padded, 0);

    public void ReadUnknowns(double theta, Span<double> slots, double lowest) =>
        Take(theta).Slots[..state.Size].Select(size => Math.Max(size, lowest)).ToArray().CopyTo(slots);

    public void ReadEnd(Span<double> slots) => Take(1).Slots.CopyTo(slots);

    public void AddFlows(double from, double to, Span<double> moved)
    {
        (double[] before, double[] after) = (Take(from).Integrals, Take(to).Integrals);
        foreach (Channel channel in state.Layout.Channels)
        {
            moved[state.Layout.Shape.FlowOf(channel)] += after[channel.Slot] - before[channel.Slot];
        }
    }

    (double[] Slots, double[] Integrals) Take(double theta)
    {
        (double[] stage, double[] integrals) = (start, new double[start.Length]);
        foreach ((double time, double weight) in Stages)
        {
            stage = Evaluate(time * theta, stage, time * theta * Frame.Length);
            integrals = [.. integrals.Zip(stage, (sum, rate) => sum + weight / 6 * theta * Frame.Length * rate)];
        }

        return (Evaluate(theta, integrals, 1), integrals);
    }

    double[] Evaluate(double theta, double[] changes, double factor)
    {
        double[] slots = [.. start];
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            slots[compartment] += factor * changes[state.Size + compartment];
        }

        state.Force(Frame, theta, slots);
        state.Dynamics.Evaluate(slots);
        return slots;
    }
}
