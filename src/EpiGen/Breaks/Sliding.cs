namespace EpiGen.Breaks;

/// <summary>
/// Begins and ends slides. Where both sides of a switch drive the state to the other, Filippov's solution has it open
/// for the share α of the time that keeps its gap at 0, until α leaves 0 to 1.
/// </summary>
internal sealed class Sliding
{
    /// <summary>A compartment that a step's flows would empty in this share of the step holds only rounding.</summary>
    const double Residue = 1e-10;

    /// <summary>A gap that is some way off on one side of the edge may be as far off on the other.</summary>
    const double BothSides = 2;

    readonly RunState state;
    readonly HeldSwitches held;
    readonly HeldEdge edge;
    readonly HeldOutputs outputs;
    readonly List<int> apart = [];
    double[] probe = [], second = [];

    /// <summary>The side whose share of the time runs out where the step is cut, or −1.</summary>
    int spentSide;

    public Sliding(RunState state)
    {
        (this.state, held, edge) = (state, state.Held, new(state));
        outputs = new(state, edge);
    }

    public void Reset()
    {
        held.Leaders.Clear();
        held.Followers.Clear();
        apart.Clear();
    }

    /// <summary>Starts to slide on a switch that flipped in a step of this length, if opening lowers its gap.</summary>
    public void TryBegin(int index, double length)
    {
        for (int place = 0; place <= held.Count; place++)
        {
            held.Leaders.Insert(place, new() { Index = index });
            if (edge.Survey(apart.Span()) < 0)
            {
                for (int compartment = 0; compartment < state.Size; compartment++)
                {
                    ref double size = ref state.Point[compartment];
                    size = size < Residue * length * Math.Abs(held.Direction(place)[compartment]) ? 0 : size;
                }

                break;
            }

            held.Leaders.RemoveAt(place);
        }

        Reshare();
    }

    /// <summary>After a jump, ends the slides whose gap it has moved, and gives the others their new shares.</summary>
    public void FollowJump()
    {
        if (held.Count == 0)
        {
            return;
        }

        for (int place = held.Count - 1; place >= 0; place--)
        {
            if (!(Math.Abs(GapAt(state.Point, place) - held[place].Gap) <= held[place].Tolerated))
            {
                held.Leaders.RemoveAt(place);
            }
        }

        Reshare();
    }

    /// <summary>The first θ at which a slide ends or changes places, with its switch; else 1 and −1.</summary>
    public (double Theta, int Switch) FindEnd(IDenseStep step)
    {
        spentSide = -1;
        foreach (int follower in held.Followers)
        {
            if (HasLeftEdge(follower, step.Samples))
            {
                return (0, follower);
            }
        }

        // A switch that was let go and yet stays must follow again, or the sides may be ones that no state has.
        foreach (int index in apart)
        {
            if (held.PlaceOf(index) < 0 && !HasLeftEdge(index, step.Samples))
            {
                return (0, index);
            }
        }

        StepFrame frame = step.Frame;
        for (double theta = 0, last = 0; theta <= 1; last = theta, theta += 1.0 / EventSearch.Samples)
        {
            if (SpentSideAt(theta, frame) >= 0)
            {
                Bisection search = EventSearch.Between(last, theta);
                while (search.IsOpen)
                {
                    search.Narrow(SpentSideAt(search.Middle, frame) < 0);
                }

                spentSide = SpentSideAt(search.Outside, frame);
                return (search.Outside, held[Math.Min(spentSide, held.Count - 1)].Index);
            }
        }

        return (1, -1);
    }

    /// <summary>Takes the shares at θ as those of the committed time. True if a slide has ceased to hold.</summary>
    /// <param name="theta">The share of the step that has been committed.</param>
    /// <param name="cause">The switch at which it was cut, or −1.</param>
    public bool Commit(double theta, int cause)
    {
        if (theta > 0)
        {
            apart.Clear();
        }

        if (held.Count == 0)
        {
            return false;
        }

        foreach (ref HeldSwitch leader in held.Leaders.Span())
        {
            leader.Share = leader.Shares.Dot(Radau.Basis(theta));
        }

        int count = held.Count, place = held.PlaceOf(cause);
        if (held.Followers.Contains(cause))
        {
            apart.Add(cause);
        }
        else if (place < 0 && apart.Contains(cause))
        {
            apart.Remove(cause);
        }
        else if (place >= 0 && (spentSide == 0 || spentSide == count))
        {
            held.Leaders.RemoveAt(place);
        }
        else if (place >= 0)
        {
            held.Leaders.Span().Sort(static (left, right) => right.Share.CompareTo(left.Share));
        }

        Survey();
        Remember();
        return held.Count < count;
    }

    /// <summary>Blends observed slots by the shares at θ of the step, or else at the committed time.</summary>
    public void Blend(double time, double? theta, Span<double> slots, int? pulse)
    {
        Span<double> shares = Buffers.Cleared(ref probe, held.Count);
        for (int place = 0; place < shares.Length; place++)
        {
            double share = theta is double within ? held[place].Shares.Dot(Radau.Basis(within)) : held[place].Share;
            shares[place] = Math.Clamp(share, 0, 1);
        }

        if (theta is not null)
        {
            edge.AimAt(slots);
        }

        outputs.Blend(shares, time, slots, pulse);
    }

    bool HasLeftEdge(int follower, ReadOnlySpan<Lanes> samples)
    {
        double allowed = 0;
        for (int place = 0; place < held.Count; place++)
        {
            double off = Math.Abs(held[place].Level) + held[place].Residual;
            allowed += held.Ratio(place, follower) * (HeldSwitches.Slack * held[place].Margin + BothSides * off);
        }

        return samples[state.Layout.Switches[follower].GapSlot].Abs().Largest() > allowed;
    }

    /// <summary>The side whose share of the time is furthest below 0, or −1.</summary>
    int SpentSideAt(double theta, in StepFrame step)
    {
        Lanes basis = Radau.Basis(theta);
        (int spent, double least, double outer) = (-1, 0, 1);
        for (int side = 0; side <= held.Count; side++)
        {
            double inner = side < held.Count ? held[side].Shares.Dot(basis) : 0;
            double noise = held.NoiseOf(Math.Min(side, held.Count - 1), step);
            double left = outer - inner + HeldSwitches.Slack * (state.Tolerance + noise);
            (spent, least) = left < least ? (side, left) : (spent, least);
            outer = inner;
        }

        return spent;
    }

    /// <summary>Ends the slides that cannot hold, and finds the switches that follow the rest.</summary>
    void Survey()
    {
        while (held.Count > 0 && edge.Survey(apart.Span()) is >= 0 and int failed)
        {
            held.Leaders.RemoveAt(failed);
        }

        held.Followers.Clear();
        for (int index = 0; index < state.Layout.Switches.Count; index++)
        {
            for (int side = 1; side <= held.Count; side++)
            {
                if (held.Position(side, index) != held.Position(0, index) && !held.Holds(index))
                {
                    held.Followers.Add(index);
                }
            }
        }
    }

    /// <summary>Sets the shares so that the flows move each gap as fast as they did.</summary>
    void Reshare()
    {
        Survey();
        for (int place = 0; place < held.Count; place++)
        {
            held[place].Share = 0;
            for (int other = 0; other < held.Count; other++)
            {
                held[place].Share += held.Gains.InverseOf(place, other) * (held[other].Rate - held[other].ClosedRate);
            }
        }

        Remember();
    }

    /// <summary>Notes the gaps and their rates, for the next step and to compare with after a jump.</summary>
    void Remember()
    {
        Span<double> slots = state.CopyPoint(ref probe), fresh = state.CopyPoint(ref second);

        // The step's histories start from their integrals, which differ from the last step's polynomials by its error.
        foreach (KeptHistory history in state.Histories.All)
        {
            if (IsInSomeGap(history))
            {
                history.Read(state.Instant, fresh);
            }
        }

        state.Dynamics.Settle(slots);
        state.Dynamics.Settle(fresh);
        for (int place = 0; place < held.Count; place++)
        {
            ref HeldSwitch leader = ref held[place];
            (leader.Gap, leader.Level) = (GapAt(slots, place), GapAt(fresh, place));
            (leader.Rate, leader.Tolerated) = (leader.ClosedRate, BothSides * leader.Margin);
            for (int other = 0; other < held.Count; other++)
            {
                leader.Rate += held.Gains.Of(place, other) * held[other].Share;
            }

            foreach (int slot in state.Remembered)
            {
                double term = Math.Abs(edge.Gradient(place)[slot] * slots[slot]);
                leader.Tolerated += HeldSwitches.Slack * state.Tolerance * term;
            }
        }
    }

    bool IsInSomeGap(KeptHistory history)
    {
        bool found = false;
        for (int place = 0; place < held.Count; place++)
        {
            foreach (int slot in history.Slots.Span())
            {
                found |= edge.Gradient(place)[slot] != 0;
            }
        }

        return found;
    }

    double GapAt(ReadOnlySpan<double> slots, int place)
    {
        StateSwitch comparison = state.Layout.Switches[held[place].Index];
        return HeldSwitches.Sign(comparison) * slots[comparison.GapSlot];
    }
}
