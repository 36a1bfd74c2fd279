using EpiGen.Collocation;
using EpiGen.Histories;
using EpiGen.Stepping;

namespace EpiGen.Breaks;

/// <summary>Finds where an accepted step must be cut: where a comparison flips, or a compartment falls below 0.</summary>
internal sealed class Events(RunState state, ErrorControl errors)
{
    const int SamplesPerStep = 32;

    /// <summary>A switch chatters once it has flipped this often in a row with next to no time passing.</summary>
    const int MostQuickFlips = 50;

    /// <summary>Or this often, each within a hundredth of a step.</summary>
    const int MostShortFlips = 5000;

    readonly List<int> together = [];
    double[] probe = [];
    int[] quickFlips = [], shortFlips = [];
    double[] lastFlips = [];

    /// <summary>The switch at which the last step was cut, or −1.</summary>
    public int Flipped { get; private set; }

    /// <summary>The switches that flip at that very time, as those of like groups do.</summary>
    public ReadOnlySpan<int> Together => together.Span();

    /// <summary>The last switch to have flipped, and how many flips there have been since the start.</summary>
    public (int Last, long Count) Flips { get; private set; }

    /// <summary>Whether that switch keeps flipping straight back, so that it may be sliding.</summary>
    public bool IsChattering => Flipped >= 0 && shortFlips[Flipped] % 4 == 3;

    /// <summary>Why the run cannot go on past the cut, if it cannot.</summary>
    public ComputationException? Failure { get; private set; }

    Span<double> Probe => probe.AsSpan(0, state.Layout.SlotCount);

    public void Reset()
    {
        Flips = default;
        Buffers.Cleared(ref probe, state.Layout.SlotCount);
        Buffers.Cleared(ref quickFlips, state.Layout.Switches.Count);
        Buffers.Cleared(ref shortFlips, state.Layout.Switches.Count);
        Buffers.Cleared(ref lastFlips, state.Layout.Switches.Count).Fill(double.NegativeInfinity);
    }

    /// <summary>The θ up to which the step holds.</summary>
    public double Locate()
    {
        (double cut, Flipped) = state.Sliding.IsActive ? state.Sliding.FindEnd() : (1, -1);
        Failure = null;
        together.Clear();
        for (int index = 0; index < state.Layout.Switches.Count; index++)
        {
            if (!state.Sliding.Holds(index) && FindFlip(index, cut) is double theta && theta <= cut)
            {
                together.RemoveRange(0, theta < cut ? together.Count : 0);
                together.Add(index);
                (cut, Flipped) = (theta, index);
            }
        }

        ReadOnlySpan<Lanes> sizes = state.Nodes[..state.Size];
        for (int compartment = 0; compartment < sizes.Length; compartment++)
        {
            if (!Vector512.GreaterThanAll(sizes[compartment], Lanes.Zero))
            {
                cut = FindShortfall(compartment, cut);
            }
        }

        // A slide's blend of two valid shares may overshoot by its own error.
        foreach (ShareSlot share in state.Sliding.IsActive ? [] : state.Layout.Shares.Span())
        {
            for (int node = 0; node <= Radau.Last && Radau.Nodes[node] <= cut; node++)
            {
                if (!ModelLayout.IsShare(state.Nodes[share.Slot][node]))
                {
                    (cut, Flipped) = (LastValid(share, node), -1);
                    Failure = Failures.BadShare(state, share, state.Now + cut * state.Step.Length, node);
                }
            }
        }

        return cut;
    }

    /// <summary>Counts the flip at which the step is cut, now that the run has got there.</summary>
    public void Commit(double theta)
    {
        if (Flipped < 0)
        {
            return;
        }

        double time = state.Now + theta * state.Step.Length;
        Flips = (Flipped, Flips.Count + 1);
        bool isQuick = time - lastFlips[Flipped] <= Math.Max(1e-6 * state.Step.Length, 100 * state.Step.Resolution);

        // Where one side is all but balanced, only every other flip comes soon.
        bool isShort = isQuick || quickFlips[Flipped] > 0 || time - lastFlips[Flipped] <= 0.01 * state.Step.Length;
        shortFlips[Flipped] = isShort ? shortFlips[Flipped] + 1 : 0;
        (quickFlips[Flipped], lastFlips[Flipped]) = (isQuick ? quickFlips[Flipped] + 1 : 0, time);
        if (quickFlips[Flipped] > MostQuickFlips || shortFlips[Flipped] > MostShortFlips)
        {
            Failure = Failures.Chatter(state, Flipped, time);
        }
    }

    /// <summary>The θ up to which a share lies from 0 to 1, given the first node at which it does not.</summary>
    double LastValid(ShareSlot share, int node)
    {
        double valid = node > 0 ? Radau.Nodes[node - 1] : 0, invalid = Radau.Nodes[node];
        for (int halving = 0; halving < 50; halving++)
        {
            double middle = (valid + invalid) / 2;
            state.InterpolateInputs(middle, Probe);
            state.Dynamics.Evaluate(Probe);
            (valid, invalid) = ModelLayout.IsShare(probe[share.Slot]) ? (middle, invalid) : (valid, middle);
        }

        return valid;
    }

    /// <summary>The first θ at which a comparison disagrees with its switch, or infinity.</summary>
    double FindFlip(int index, double cut)
    {
        StateSwitch comparison = state.Layout.Switches[index];
        bool isOn = state.Point[comparison.Slot] != 0;
        Lanes powers = Radau.Powers(state.Nodes[comparison.GapSlot]);
        double level = powers[0], spread = Vector512.Sum(powers.Abs()) - Math.Abs(level);
        if (comparison.IsOn(level - 1.01 * spread) == isOn && comparison.IsOn(level + 1.01 * spread) == isOn)
        {
            return double.PositiveInfinity;
        }

        // The polynomial says where to look; the comparison itself decides. A dip between samples shows as a turn.
        double before = 0, previous = Polynomial(ref powers, 0), slope = 0;
        for (int sample = 1; sample <= SamplesPerStep && before < cut; sample++)
        {
            double theta = (double)sample / SamplesPerStep, gap = Polynomial(ref powers, theta);
            double turn = sample > 1 && slope * (gap - previous) < 0
                ? before + (slope + gap - previous) / (2 * (slope - gap + previous) * SamplesPerStep)
                : theta;
            foreach (double candidate in (ReadOnlySpan<double>)[turn, theta])
            {
                if ((comparison.IsOn(Polynomial(ref powers, candidate)) != isOn || candidate == 1)
                    && HasFlipped(comparison, candidate))
                {
                    return quickFlips[index] >= 2 && IsHarmless(comparison) ? 1 : Bisect(comparison, candidate);
                }
            }

            (before, slope, previous) = (theta, gap - previous, gap);
        }

        return double.PositiveInfinity;
    }

    static double Polynomial(ref Lanes powers, double theta) => powers.Polynomial(Vector512.Create(2 * theta - 1))[0];

    double Bisect(StateSwitch comparison, double flipped)
    {
        double held = 0, closest = Math.Max(1e-16, 0.1 * state.Step.Resolution / state.Step.Length);
        while (flipped - held > closest && (held + flipped) / 2 is double middle && middle > held && middle < flipped)
        {
            (held, flipped) = HasFlipped(comparison, middle) ? (held, middle) : (middle, flipped);
        }

        return flipped;
    }

    bool HasFlipped(StateSwitch comparison, double theta)
    {
        state.InterpolateInputs(theta, Probe, double.NegativeInfinity);
        state.Dynamics.Evaluate(Probe);
        return comparison.IsOn(probe[comparison.GapSlot]) != (probe[comparison.Slot] != 0);
    }

    /// <summary>
    /// Whether both sides give the same flows by the step's end, as where the two terms of a minimum are equal. Nor
    /// may they differ in another comparison, as where a level of alert is read off this one.
    /// </summary>
    bool IsHarmless(StateSwitch comparison)
    {
        _ = HasFlipped(comparison, 1);
        probe[comparison.Slot] = 1 - probe[comparison.Slot];
        state.Dynamics.Evaluate(Probe);
        foreach (StateSwitch other in state.Layout.Switches)
        {
            if (other.Slot != comparison.Slot
                && other.IsOn(probe[other.GapSlot]) != other.IsOn(state.Nodes[other.GapSlot][Radau.Last]))
            {
                return false;
            }
        }

        foreach (Channel channel in state.Layout.Channels)
        {
            double rate = state.Nodes[channel.Slot][Radau.Last];
            double size = Math.Min(SizeAtEnd(channel.From), SizeAtEnd(channel.To));
            if (!(Math.Abs(probe[channel.Slot] - rate) <= state.Tolerance * (Math.Abs(rate) + size / state.Step.Length)))
            {
                return false;
            }
        }

        return true;

        double SizeAtEnd(int compartment) => compartment < 0 ? double.PositiveInfinity : Math.Abs(probe[compartment]);
    }

    /// <summary>Cuts the step where a compartment runs out, if the model then drains it further.</summary>
    double FindShortfall(int compartment, double cut)
    {
        double start = state.Point[compartment], slack = errors.Slack(compartment), below = double.NaN;
        Lanes sizes = state.Nodes[compartment];
        Track? track = state.Histories.Of(compartment);

        // Survivors of a positive inflow are positive, whatever a polynomial through them does.
        for (int node = Radau.Last; node >= 0
            && (track is not { HoldsSize: true } || Track.IsClearlyNegative(state.Nodes[track.FeedSlot])); node--)
        {
            double theta = Math.Min(Radau.Nodes[node], cut);
            below = SizeAt(theta) < -slack ? theta : below;
        }

        // A timed compartment loses by the head, so once empty it stays at 0 while a flow goes on drawing from it.
        if (start == 0 && sizes == Lanes.Zero && track is { DiscountSlot: >= 0, Table.Set.End: > 0 }
            && state.Nodes[state.Size + compartment][0] * state.Step.Length * cut < -errors.Negligible)
        {
            below = Radau.Nodes[0] * cut;
        }

        if (double.IsNaN(below) || !IsDrainedWhenEmpty(compartment, below))
        {
            return cut;
        }

        double above = 0;
        for (int halving = 0; halving < 50; halving++)
        {
            double middle = (above + below) / 2;
            (above, below) = SizeAt(middle) <= 0 ? (above, middle) : (middle, below);
        }

        (Flipped, Failure) = (-1, Failures.Negative(state, compartment, state.Now + above * state.Step.Length, Probe));
        return above;

        double SizeAt(double theta) => start + (sizes - start).Dot(Radau.AnchoredBasis(theta));
    }

    bool IsDrainedWhenEmpty(int compartment, double theta)
    {
        state.InterpolateInputs(theta, Probe);
        state.Dynamics.Evaluate(Probe);
        return !(probe[state.Size + compartment] >= 0);
    }
}
