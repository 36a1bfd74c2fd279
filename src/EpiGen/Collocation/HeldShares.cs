using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>Finds, at the nodes, the shares that keep the gaps of <see cref="HeldSwitches"/> at 0.</summary>
internal sealed class HeldShares(RunState state, ErrorFloors floors, CollocationStep step)
{
    readonly HeldSwitches held = state.Held;
    Lanes[] previous = [], blended = [];

    /// <summary>Readies a step. A compartment held at 0 is measured against what passes through it.</summary>
    public void Prepare()
    {
        for (int place = 0; place < held.Count; place++)
        {
            (held[place].Shares, held[place].Residual) = (Vector512.Create(held[place].Share), double.PositiveInfinity);
            for (int compartment = 0; compartment < state.Size; compartment++)
            {
                double passing = step.Length * Math.Abs(held.Direction(place)[compartment]);
                floors.Raise(compartment, state.Point[compartment] == 0 ? passing : 0);
            }

            double reach = held.ReachOf(place, step.Frame);
            floors.Raise(state.Layout.Switches[held[place].Index].GapSlot, reach);
            foreach (int follower in held.Followers)
            {
                floors.Raise(state.Layout.Switches[follower].GapSlot, reach * held.Ratio(place, follower));
            }
        }
    }

    /// <summary>Evaluates the nodes with all leaders closed, and adds each one's share of what it changes.</summary>
    public void Evaluate()
    {
        if (state.Layout.BlendsSwitches)
        {
            EvaluateOn(0, blends: true);
            return;
        }

        Span<Lanes> nodes = step.Nodes;
        Buffers.Grow(ref previous, nodes.Length);
        Buffers.Grow(ref blended, nodes.Length);
        EvaluateOn(0);
        nodes.CopyTo(blended);
        for (int place = 0; place < held.Count; place++)
        {
            nodes.CopyTo(previous);
            EvaluateOn(place + 1);
            Lanes share = held[place].Shares;
            for (int slot = 0; slot < nodes.Length; slot++)
            {
                // What is infinite on both sides has not changed.
                Lanes isSame = Vector512.Equals(nodes[slot], previous[slot]);
                blended[slot] = blended[slot].AddProduct(Vector512.AndNot(nodes[slot] - previous[slot], isSame), share);
            }
        }

        blended.AsSpan(0, nodes.Length).CopyTo(nodes);
    }

    /// <summary>Moves the shares toward closing the gaps. True if all are closed already.</summary>
    public bool Correct()
    {
        bool isClosed = true;
        for (int place = 0; place < held.Count; place++)
        {
            isClosed &= Measure(place);
        }

        if (isClosed)
        {
            return true;
        }

        for (int place = 0; place < held.Count; place++)
        {
            Lanes excess = Lanes.Zero;
            for (int other = 0; other < held.Count; other++)
            {
                excess = excess.AddProduct(held[other].Miss, held.Gains.InverseOf(place, other) / step.Length);
            }

            held[place].Shares -= Radau.Derivative.Times(in excess);
        }

        return false;
    }

    /// <summary>
    /// The error of a step over what is allowed, given that of its sizes. The shares count too, as outputs and the end
    /// of a slide are read from them. They come from the slope of a gap, so in a short step they carry its rounding.
    /// </summary>
    public double Judge(double error)
    {
        double roughness = 0, loudest = 0;
        for (int place = 0; place < held.Count; place++)
        {
            double noise = held.NoiseOf(place, step.Frame);
            double own = Holding.Steepening * (noise + held[place].Residual / held.ReachOf(place, step.Frame));
            double allowed = Holding.Roughest * state.Tolerance + own;
            roughness = Math.Max(roughness, Radau.Tail(held[place].Shares) / allowed);
            loudest = Math.Max(loudest, Holding.Steepening * noise);
        }

        return Math.Max(error / (1 + loudest / state.Tolerance), roughness);
    }

    /// <summary>Sets the compartments that are held at 0 to exactly that.</summary>
    public void Pin()
    {
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            if (state.Point[compartment] == 0
                && step.Nodes[compartment].Abs().Largest() <= state.Tolerance * floors[compartment])
            {
                step.Nodes[compartment] = Lanes.Zero;
            }
        }
    }

    /// <summary>Notes how far a gap is off. True if it is closed, or as closed as it will get.</summary>
    bool Measure(int place)
    {
        ref HeldSwitch leader = ref held[place];
        StateSwitch comparison = state.Layout.Switches[leader.Index];
        double reach = held.ReachOf(place, step.Frame), most = Holding.Pull * state.Tolerance * reach;
        leader.Miss = (step.Nodes[comparison.GapSlot] * HeldSwitches.Sign(comparison) - leader.Level)
            .AddProduct(Radau.Nodes, Math.Clamp(leader.Level, -most, most));
        double residual = leader.Miss.Abs().Largest();
        bool hasStalled = residual >= Iteration.StalledRate * leader.Residual;
        leader.Residual = residual;

        // A long step could move a gap by far more than its terms, against which its error counts.
        double scale = leader.Terms > 0 ? Math.Clamp(leader.Terms, Holding.LeastTerms * reach, reach) : reach;
        return leader.Miss.IsFinite()
            && (residual <= Holding.Closed * state.Tolerance * scale + held.NoiseOf(place, step.Frame) * reach
                || (hasStalled && residual <= Math.Max(state.Tolerance, Accuracy.ClosestBalance) * scale));
    }

    void EvaluateOn(int side, bool blends = false)
    {
        for (int index = 0; index < state.Layout.Switches.Count; index++)
        {
            if (held.Holds(index))
            {
                Lanes position = Vector512.Create(held.Position(side, index));
                for (int place = 0; blends && place < held.Count; place++)
                {
                    position += held[place].Shares * (held.Position(place + 1, index) - held.Position(place, index));
                }

                step.Nodes[state.Layout.Switches[index].Slot] = position;
            }
        }

        state.Dynamics.Model.System.Evaluate(state.LaneModel.Constants, step.Nodes);
    }
}
