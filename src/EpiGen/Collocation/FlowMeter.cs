using EpiGen.Histories;
using EpiGen.Stepping;

namespace EpiGen.Collocation;

/// <summary>
/// Counts who each flow moves, by integrating the same polynomials that move them. It counts from the last reading
/// rather than from the start, so a small number is not lost in the difference of two large ones.
/// </summary>
internal sealed class FlowMeter(RunState state, ErrorControl errors)
{
    double[] moved = [];
    Lanes[] rates = [];
    Lanes counted;
    int count;

    /// <summary>The column of the first flow in a result.</summary>
    public int FirstColumn { get; private set; }

    public Span<double> Moved => moved.AsSpan(0, count);

    public void Reset()
    {
        FirstColumn = state.Layout.Shape.FirstFlowColumn;
        count = state.Layout.Shape.ColumnCount - FirstColumn;
        Buffers.Cleared(ref moved, count);
    }

    public void AddJump(Channel channel, double amount) => moved[state.Layout.Shape.FlowOf(channel)] += amount;

    /// <summary>Takes up the accepted step, to count from θ on.</summary>
    public void Begin(double theta)
    {
        Span<Lanes> totals = Buffers.Cleared(ref rates, count), nodes = state.Nodes;
        foreach (ref readonly Channel channel in state.Layout.Channels.Span())
        {
            totals[state.Layout.Shape.FlowOf(channel)] += nodes[channel.Slot];
        }

        counted = theta == 0 ? Lanes.Zero : Radau.IntegralBasis(theta);
    }

    public void CountTo(double theta)
    {
        Lanes upTo = Radau.IntegralBasis(theta), weights = (upTo - counted) * state.Step.Length;
        counted = upTo;
        for (int flow = 0; flow < count; flow++)
        {
            double amount = rates[flow].Dot(weights);
            moved[flow] += amount < 0 && IsWithinError(flow, amount) ? 0 : amount;
        }
    }

    /// <summary>
    /// Between its nodes, the polynomial of a rate that rises from 0 may dip below it. A wait passes such a dip on.
    /// </summary>
    bool IsWithinError(int flow, double amount)
    {
        if (amount > -errors.Negligible || !Track.IsClearlyNegative(rates[flow]))
        {
            return true;
        }

        foreach (ref readonly Channel channel in state.Remembered.IsEmpty ? [] : state.Layout.Channels.Span())
        {
            if (channel is { Source: >= 0, From: >= 0 } && state.Layout.Shape.FlowOf(channel) == flow)
            {
                return amount > -errors.Slack(channel.From);
            }
        }

        return false;
    }
}
