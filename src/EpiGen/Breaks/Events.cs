namespace EpiGen.Breaks;

/// <summary>Finds where a step must be cut: where a comparison flips, or a size or share leaves its range.</summary>
internal sealed class Events(RunState state, ErrorFloors floors, Sliding sliding, Chatter chatter)
{
    /// <summary>The range of a gap's polynomial is widened by this factor, to cover the polynomial's error.</summary>
    const double RangeMargin = 1.01;

    /// <summary>A flip is located to this share of the clock's resolution, or else to the rounding of θ.</summary>
    const double FinestTime = 0.1, FinestTheta = 1e-16;

    /// <summary>The θ within which the polynomial's root is taken, and the growth of each aim past the root.</summary>
    const double FinestAim = 1e-6, Overshoot = 2;

    readonly List<int> together = [];
    IDenseStep step = null!;
    double[] probe = [];

    /// <summary>The switch at which the last step was cut, or −1.</summary>
    public int Flipped { get; private set; }

    /// <summary>The switches that flip at that very time, as those of like groups do.</summary>
    public ReadOnlySpan<int> Together => together.Span();

    /// <summary>Why the run cannot go on past the cut, if it cannot.</summary>
    public ComputationException? Failure { get; private set; }

    Span<double> Probe => probe.AsSpan(0, state.Layout.SlotCount);

    double Length => step.Frame.Length;

    public void Reset() => Buffers.Cleared(ref probe, state.Layout.SlotCount);

    /// <summary>The θ up to which a step holds.</summary>
    public double Locate(IDenseStep accepted)
    {
        (step, Failure) = (accepted, null);
        (double cut, Flipped) = state.Held.Count > 0 ? sliding.FindEnd(step) : (1, -1);
        together.Clear();
        for (int index = 0; index < state.Layout.Switches.Count; index++)
        {
            if (!state.Held.Holds(index) && FindFlip(index, cut) is double theta && theta <= cut)
            {
                if (theta < cut)
                {
                    together.Clear();
                }

                together.Add(index);
                (cut, Flipped) = (theta, index);
            }
        }

        ReadOnlySpan<Lanes> samples = step.Samples;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            if (!Vector512.GreaterThanAll(samples[compartment], Lanes.Zero))
            {
                cut = FindShortfall(compartment, cut);
            }
        }

        // A slide's blend of two valid shares may overshoot by its own error.
        return state.Held.Count > 0 || state.Layout.Shares.Count == 0 ? cut : FindBadShare(samples, cut);
    }

    /// <summary>The first θ at which a comparison disagrees with its switch, or infinity.</summary>
    double FindFlip(int index, double cut)
    {
        StateSwitch comparison = state.Layout.Switches[index];
        bool isOn = state.Point[comparison.Slot] != 0;
        Lanes powers = Radau.Powers(step.Samples[comparison.GapSlot]);
        double level = powers[0], spread = RangeMargin * (Vector512.Sum(powers.Abs()) - Math.Abs(level));
        if (comparison.IsOn(level - spread) == isOn && comparison.IsOn(level + spread) == isOn)
        {
            return double.PositiveInfinity;
        }

        // The polynomial says where to look; the comparison itself decides. A dip between samples shows as a turn,
        // and one beside an end only with a sample beyond it.
        double before = 0, previous = Polynomial(ref powers, 0);
        double slope = previous - Polynomial(ref powers, -1.0 / EventSearch.Samples);
        for (int sample = 1; sample <= EventSearch.Samples + 1 && before <= cut; sample++)
        {
            double theta = (double)sample / EventSearch.Samples, gap = Polynomial(ref powers, theta);
            double turn = slope * (gap - previous) < 0
                ? before + (slope + gap - previous) / (2 * (slope - gap + previous) * EventSearch.Samples)
                : theta;
            foreach (double candidate in (ReadOnlySpan<double>)[turn, theta])
            {
                if (candidate is > 0 and <= 1
                    && (comparison.IsOn(Polynomial(ref powers, candidate)) != isOn || candidate == 1)
                    && HasFlipped(comparison, candidate))
                {
                    return chatter.IsRestless(index) && IsHarmless(comparison)
                        ? 1
                        : NarrowFlip(comparison, ref powers, candidate);
                }
            }

            (before, slope, previous) = (theta, gap - previous, gap);
        }

        return double.PositiveInfinity;
    }

    static double Polynomial(ref Lanes powers, double theta) => powers.Polynomial(Vector512.Create(2 * theta - 1))[0];

    /// <summary>
    /// Each look at the comparison evaluates the whole model, so the polynomial aims them: at its own root first, and
    /// then by Newton's method with its slope. They lie on a grid, so that like groups flip at the very same θ.
    /// </summary>
    double NarrowFlip(StateSwitch comparison, ref Lanes powers, double flipped)
    {
        bool isOn = state.Point[comparison.Slot] != 0;
        double cell = Math.ScaleB(1, Math.ILogB(Math.Max(FinestTheta, FinestTime * step.Frame.Resolution / Length)));
        Bisection search = new(0, flipped, FinestAim);
        while (search.IsOpen)
        {
            search.Narrow(comparison.IsOn(Polynomial(ref powers, search.Middle)) == isOn);
        }

        double aim = search.Middle, past = cell;
        double rise = Polynomial(ref powers, aim + FinestAim) - Polynomial(ref powers, aim - FinestAim);
        for (search = new(0, flipped, cell); search.IsOpen; past *= Overshoot)
        {
            aim = aim > search.Inside && aim < search.Outside ? aim : search.Middle;
            double theta = Math.Round(aim / cell) * cell;
            theta = theta > search.Inside && theta < search.Outside ? theta : search.Middle;
            bool hasFlipped = HasFlipped(comparison, theta);
            search = hasFlipped ? new(search.Inside, theta, cell) : new(theta, search.Outside, cell);

            // Aiming ever further past the root gets through the rounding of the gap, and ends in plain bisection.
            aim = theta - probe[comparison.GapSlot] * 2 * FinestAim / rise + (hasFlipped ? -past : past);
        }

        return search.Outside;
    }

    bool HasFlipped(StateSwitch comparison, double theta) =>
        comparison.IsOn(Evaluate(theta, double.NegativeInfinity)[comparison.GapSlot]) != (probe[comparison.Slot] != 0);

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
                && other.IsOn(probe[other.GapSlot]) != other.IsOn(step.Samples[other.GapSlot][Radau.Last]))
            {
                return false;
            }
        }

        foreach (Channel channel in state.Layout.Channels)
        {
            double rate = step.Samples[channel.Slot][Radau.Last];
            double size = Math.Min(SizeAtEnd(channel.From), SizeAtEnd(channel.To));
            if (!(Math.Abs(probe[channel.Slot] - rate) <= state.Tolerance * (Math.Abs(rate) + size / Length)))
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
        double below = FirstBelowZero(compartment, cut);
        if (double.IsNaN(below))
        {
            return cut;
        }

        Bisection search = EventSearch.Between(0, below);
        while (search.IsOpen)
        {
            search.Narrow(step.SizeAt(compartment, search.Middle) > 0);
        }

        // By the node, a dip may already be on its way back up.
        if (Evaluate(below)[state.Size + compartment] >= 0 && Evaluate(search.Outside)[state.Size + compartment] >= 0)
        {
            return cut;
        }

        (Flipped, Failure) = (-1, Failures.Negative(state, compartment, state.Now + search.Inside * Length, probe));
        return search.Inside;
    }

    /// <summary>The first node at which a compartment is below 0 by more than the step's error, or NaN.</summary>
    double FirstBelowZero(int compartment, double cut)
    {
        ReadOnlySpan<Lanes> samples = step.Samples;
        InflowHistory? history = state.Histories.Of(compartment);

        // A timed compartment loses by the head, so once empty it stays at 0 while a flow goes on drawing from it.
        if (state.Point[compartment] == 0 && samples[compartment] == Lanes.Zero
            && history is { DiscountSlot: >= 0, Table.Set.End: > 0 }
            && samples[state.Size + compartment][0] * Length * cut < -floors.Negligible)
        {
            return Radau.Nodes[0] * cut;
        }

        // Survivors of a positive inflow are positive, whatever a polynomial through them does.
        if (history is SurvivorHistory && !samples[history.FeedSlot].IsClearlyNegative())
        {
            return double.NaN;
        }

        double slack = floors.Slack(compartment, samples[compartment]);
        for (int node = 0; node <= Radau.Last; node++)
        {
            if (step.SizeAt(compartment, Math.Min(Radau.Nodes[node], cut)) < -slack)
            {
                return Math.Min(Radau.Nodes[node], cut);
            }
        }

        return double.NaN;
    }

    /// <summary>Cuts the step where a share leaves 0 to 1.</summary>
    double FindBadShare(ReadOnlySpan<Lanes> samples, double cut)
    {
        foreach (ShareSlot share in state.Layout.Shares.Span())
        {
            for (int node = 0; node <= Radau.Last && Radau.Nodes[node] <= cut; node++)
            {
                if (samples[share.Slot][node] is double value && !ModelLayout.IsShare(value))
                {
                    Bisection search = EventSearch.Between(node > 0 ? Radau.Nodes[node - 1] : 0, Radau.Nodes[node]);
                    while (search.IsOpen)
                    {
                        search.Narrow(ModelLayout.IsShare(Evaluate(search.Middle)[share.Slot]));
                    }

                    (cut, Flipped) = (search.Inside, -1);
                    Failure = Failures.BadShare(
                        state, share.Member, state.Now + cut * Length, value, state.Now + Radau.Nodes[node] * Length);
                }
            }
        }

        return cut;
    }

    Span<double> Evaluate(double theta, double lowest = 0)
    {
        state.ReadInputs(step, theta, Probe, lowest);
        state.Dynamics.Evaluate(Probe);
        return Probe;
    }
}
