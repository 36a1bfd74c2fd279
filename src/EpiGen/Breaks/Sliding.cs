using EpiGen.Collocation;
using EpiGen.Histories;
using EpiGen.Stepping;

namespace EpiGen.Breaks;

/// <summary>
/// Switches whose two sides each drive the state to the other. In Filippov's solution such a switch is open for the
/// share α of the time that keeps its gap at 0, and the flows are blended by that share, until α leaves 0 to 1.
/// </summary>
/// <remarks>
/// With several, 1 ≥ α₁ ≥ α₂ ≥ … ≥ 0, and each is open only while those before it are. The differences are the
/// shares of time on the sides of the <see cref="HeldEdge"/>, so the flows are a true mixture, also where one switch
/// gates another.
/// </remarks>
internal sealed class Sliding(RunState state)
{
    /// <summary>The error of a share or a gap, in tolerances.</summary>
    const double Slack = 10;

    /// <summary>The most by which a share is bent to close what is left of a gap, in tolerances.</summary>
    const double Pull = 3;

    /// <summary>A compartment that a step's flows would empty in this share of the step holds only rounding.</summary>
    const double Residue = 1e-10;

    /// <summary>By about this factor, a polynomial on the nodes is rougher in its slope than in its values.</summary>
    const double Steepening = 30;

    const int SamplesPerStep = 32;

    readonly HeldEdge edge = new(state);
    readonly HeldOutputs outputs = new(state);
    readonly List<Slide> slides = [];
    readonly List<int> leaders = [], followers = [], apart = [];
    Lanes[] previous = [], blended = [];
    double[] probe = [], second = [];

    /// <summary>The side whose share of the time runs out where the step is cut, or −1.</summary>
    int spentSide;

    public bool IsActive => slides.Count > 0;

    public void Reset()
    {
        slides.Clear();
        apart.Clear();
        Survey();
    }

    /// <summary>Whether a switch has a share of its own.</summary>
    public bool Leads(int index) => leaders.Contains(index);

    /// <summary>Whether a switch is set by the sides, and not by its gap.</summary>
    public bool Holds(int index) => Leads(index) || followers.Contains(index);

    /// <summary>Starts to slide on a switch that has just flipped, if opening it lowers its gap.</summary>
    public void TryBegin(int index)
    {
        for (int place = 0; place <= slides.Count; place++)
        {
            slides.Insert(place, new() { Leader = index });
            if (TrySurvey() < 0)
            {
                for (int compartment = 0; compartment < state.Size; compartment++)
                {
                    ref double size = ref state.Point[compartment];
                    size = size < Residue * state.Step.Length * Math.Abs(edge.Direction(place)[compartment]) ? 0 : size;
                }

                break;
            }

            slides.RemoveAt(place);
        }

        Reshare();
    }

    /// <summary>After a jump, ends the slides whose gap it has moved, and gives the others their new shares.</summary>
    public void FollowJump()
    {
        if (!IsActive)
        {
            return;
        }

        for (int place = slides.Count - 1; place >= 0; place--)
        {
            if (!(Math.Abs(GapAt(state.Point, slides[place].Leader) - slides[place].Gap) <= slides[place].Tolerated))
            {
                slides.RemoveAt(place);
            }
        }

        Reshare();
    }

    /// <summary>
    /// Readies the slides for a step. A compartment held at 0 is measured against what passes through it.
    /// </summary>
    public void Prepare(ErrorControl errors)
    {
        for (int place = 0; place < slides.Count; place++)
        {
            ref Slide slide = ref slides.Span()[place];
            (slide.Shares, slide.Residual) = (Vector512.Create(slide.Share), double.PositiveInfinity);
            for (int compartment = 0; compartment < state.Size; compartment++)
            {
                double passing = state.Step.Length * Math.Abs(edge.Direction(place)[compartment]);
                errors.RaiseFloor(compartment, state.Point[compartment] == 0 ? passing : 0);
            }

            errors.RaiseFloor(state.Layout.Switches[slide.Leader].GapSlot, ReachOf(place));
            foreach (int follower in followers)
            {
                errors.RaiseFloor(state.Layout.Switches[follower].GapSlot, ReachOf(place) * Ratio(place, follower));
            }
        }
    }

    /// <summary>Evaluates the nodes with all slides closed, and adds each one's share of what it changes.</summary>
    public void Evaluate()
    {
        Span<Lanes> nodes = state.Nodes;
        Buffers.Grow(ref previous, nodes.Length);
        Buffers.Grow(ref blended, nodes.Length);
        EvaluateOn(0);
        nodes.CopyTo(blended);
        for (int place = 0; place < slides.Count; place++)
        {
            nodes.CopyTo(previous);
            EvaluateOn(place + 1);
            Lanes shares = slides.Span()[place].Shares;
            for (int slot = 0; slot < nodes.Length; slot++)
            {
                // What is infinite on both sides has not changed.
                Lanes isSame = Vector512.Equals(nodes[slot], previous[slot]);
                blended[slot] = blended[slot].AddProduct(Vector512.AndNot(nodes[slot] - previous[slot], isSame), shares);
            }
        }

        blended.AsSpan(0, nodes.Length).CopyTo(nodes);
    }

    /// <summary>Moves the shares toward closing the gaps. True if all are closed already.</summary>
    public bool Correct()
    {
        bool isClosed = true;
        Span<Slide> all = slides.Span();
        for (int place = 0; place < all.Length; place++)
        {
            ref Slide slide = ref all[place];
            StateSwitch comparison = state.Layout.Switches[slide.Leader];
            double reach = ReachOf(place), terms = edge.Terms(place), most = Pull * state.Tolerance * reach;
            slide.Miss = (state.Nodes[comparison.GapSlot] * HeldEdge.Sign(comparison) - slide.Level)
                .AddProduct(Radau.Nodes, Math.Clamp(slide.Level, -most, most));

            // A long step could move a gap by far more than its terms, against which its error counts.
            double residual = slide.Miss.Abs().Largest();
            double scale = terms > 0 ? Math.Clamp(terms, 0.01 * reach, reach) : reach;
            isClosed &= slide.Miss.IsFinite()
                && (residual <= 0.01 * state.Tolerance * scale + NoiseOf(place) * reach
                    || (residual >= 0.5 * slide.Residual && residual <= Math.Max(state.Tolerance, 1e-9) * scale));
            slide.Residual = residual;
        }

        for (int place = 0; place < all.Length && !isClosed; place++)
        {
            Lanes excess = Lanes.Zero;
            for (int other = 0; other < all.Length; other++)
            {
                excess = excess.AddProduct(all[other].Miss, edge.Gains.InverseOf(place, other) / state.Step.Length);
            }

            all[place].Shares -= Radau.Derivative.Times(in excess);
        }

        return isClosed;
    }

    /// <summary>
    /// The error of a step over what is allowed, given that of its sizes. The shares count too, as outputs and the end
    /// of a slide are read from them. They come from the slope of a gap, so in a short step they carry its rounding.
    /// </summary>
    public double Judge(double error)
    {
        double rough = 0, noise = 0;
        for (int place = 0; place < slides.Count; place++)
        {
            Slide slide = slides[place];
            double own = Steepening * (NoiseOf(place) + slide.Residual / ReachOf(place));
            rough = Math.Max(rough, Radau.Tail(slide.Shares) / (Slack * state.Tolerance + own));
            noise = Math.Max(noise, Steepening * NoiseOf(place));
        }

        return Math.Max(error / (1 + noise / state.Tolerance), rough);
    }

    /// <summary>Sets the compartments that the slides hold at 0 to exactly that.</summary>
    public void Pin(ErrorControl errors)
    {
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            if (state.Point[compartment] == 0
                && state.Nodes[compartment].Abs().Largest() <= state.Tolerance * errors.Floors[compartment])
            {
                state.Nodes[compartment] = Lanes.Zero;
            }
        }
    }

    /// <summary>The first θ at which a slide ends or changes places, with its switch; else 1 and −1.</summary>
    public (double Theta, int Switch) FindEnd()
    {
        double inside = 0, outside = double.NaN;
        for (int sample = 0; sample <= SamplesPerStep && double.IsNaN(outside); sample++)
        {
            double theta = (double)sample / SamplesPerStep;
            (inside, outside) = SpentSideAt(theta) < 0 ? (theta, outside) : (inside, theta);
        }

        for (int halving = 0; halving < 50 && outside > 0; halving++)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = SpentSideAt(middle) < 0 ? (middle, outside) : (inside, middle);
        }

        foreach (int follower in followers)
        {
            if (HasLeftEdge(follower))
            {
                spentSide = -1;
                return (0, follower);
            }
        }

        spentSide = double.IsNaN(outside) ? -1 : SpentSideAt(outside);
        return spentSide < 0 ? (1, -1) : (outside, leaders[Math.Min(spentSide, leaders.Count - 1)]);
    }

    /// <summary>Takes the shares at θ as those of the committed time. True if a slide has ceased to hold.</summary>
    /// <param name="theta">The share of the step that has been committed.</param>
    /// <param name="cause">The switch at which it was cut, or −1.</param>
    public bool Commit(double theta, int cause)
    {
        if (!IsActive)
        {
            return false;
        }

        foreach (ref Slide slide in slides.Span())
        {
            slide.Share = slide.Shares.Dot(Radau.Basis(theta));
        }

        int count = slides.Count;
        apart.RemoveRange(0, theta > 0 ? apart.Count : 0);
        if (followers.Contains(cause))
        {
            apart.Add(cause);
        }
        else if (Leads(cause) && (spentSide == 0 || spentSide == count))
        {
            slides.RemoveAt(leaders.IndexOf(cause));
        }
        else if (Leads(cause))
        {
            slides.Span().Sort(static (left, right) => right.Share.CompareTo(left.Share));
        }

        Survey();
        Remember();
        return slides.Count < count;
    }

    /// <summary>Blends observed slots by the shares at θ of the step, or at the committed time for NaN.</summary>
    public void Blend(double time, double theta, Span<double> slots, int? pulse)
    {
        Span<double> shares = Buffers.Cleared(ref probe, slides.Count);
        for (int place = 0; place < shares.Length; place++)
        {
            double share = double.IsNaN(theta) ? slides[place].Share : slides[place].Shares.Dot(Radau.Basis(theta));
            shares[place] = Math.Clamp(share, 0, 1);
        }

        if (!double.IsNaN(theta))
        {
            edge.AimAt(slots);
        }

        outputs.Blend(edge, shares, time, slots, pulse);
    }

    /// <summary>What opening a slide would take from its gap over the step.</summary>
    double ReachOf(int place) => edge.Gains.Largest(place) * state.Step.Length;

    /// <summary>The change of a share that is lost in the rounding of the sizes and of the clock.</summary>
    double NoiseOf(int place) =>
        StepFrame.Rounding * edge.Terms(place) / ReachOf(place) + state.Step.NudgeAt(0) / state.Step.Length;

    /// <summary>How far a follower's gap moves with a leader's.</summary>
    double Ratio(int place, int follower) => edge.Spread(place, follower) / edge.Margin(place);

    bool HasLeftEdge(int follower)
    {
        double allowed = 0;
        for (int place = 0; place < slides.Count; place++)
        {
            Slide slide = slides[place];
            allowed += Ratio(place, follower)
                * (Slack * edge.Margin(place) + 2 * (Math.Abs(slide.Level) + slide.Residual));
        }

        return state.Nodes[state.Layout.Switches[follower].GapSlot].Abs().Largest() > allowed;
    }

    /// <summary>The side whose share of the time is furthest below 0, or −1.</summary>
    int SpentSideAt(double theta)
    {
        Lanes basis = Radau.Basis(theta);
        (int spent, double least, double outer) = (-1, 0, 1);
        for (int side = 0; side <= slides.Count; side++)
        {
            double inner = side < slides.Count ? slides[side].Shares.Dot(basis) : 0;
            double left = outer - inner + Slack * (state.Tolerance + NoiseOf(Math.Min(side, slides.Count - 1)));
            (spent, least) = left < least ? (side, left) : (spent, least);
            outer = inner;
        }

        return spent;
    }

    void EvaluateOn(int side)
    {
        foreach (int index in leaders)
        {
            state.Nodes[state.Layout.Switches[index].Slot] = Vector512.Create(edge.Position(side, index));
        }

        foreach (int index in followers)
        {
            state.Nodes[state.Layout.Switches[index].Slot] = Vector512.Create(edge.Position(side, index));
        }

        state.Dynamics.Model.System.Evaluate(state.LaneModel.Constants, state.Nodes);
    }

    int TrySurvey()
    {
        leaders.Clear();
        foreach (ref readonly Slide slide in slides.Span())
        {
            leaders.Add(slide.Leader);
        }

        return IsActive ? edge.Survey(leaders.Span(), apart.Span()) : -1;
    }

    /// <summary>Ends the slides that cannot hold, and finds the switches that follow the rest.</summary>
    void Survey()
    {
        while (TrySurvey() is >= 0 and int failed)
        {
            slides.RemoveAt(failed);
        }

        followers.Clear();
        for (int index = 0; index < state.Layout.Switches.Count && IsActive; index++)
        {
            if (!Leads(index) && edge.Follows(index))
            {
                followers.Add(index);
            }
        }
    }

    /// <summary>Sets the shares so that the flows move each gap as fast as they did.</summary>
    void Reshare()
    {
        Survey();
        Span<Slide> all = slides.Span();
        for (int place = 0; place < all.Length; place++)
        {
            all[place].Share = 0;
            for (int other = 0; other < all.Length; other++)
            {
                all[place].Share += edge.Gains.InverseOf(place, other) * (all[other].Rate - edge.ClosedRate(other));
            }
        }

        Remember();
    }

    /// <summary>Notes the gaps and their rates, for the next step and to compare with after a jump.</summary>
    void Remember()
    {
        Span<double> slots = Buffers.Cleared(ref probe, state.Point.Length);
        Span<double> fresh = Buffers.Cleared(ref second, slots.Length);
        state.Point.CopyTo(slots);
        state.Point.CopyTo(fresh);

        // The step's histories start from their integrals, which differ from the last step's polynomials by its error.
        foreach (Track track in state.Histories.Tracks)
        {
            track.Read(default, state.Instant, fresh);
        }

        state.Dynamics.Settle(slots);
        state.Dynamics.Settle(fresh);
        for (int place = 0; place < slides.Count; place++)
        {
            ref Slide slide = ref slides.Span()[place];
            (slide.Gap, slide.Level) = (GapAt(slots, slide.Leader), GapAt(fresh, slide.Leader));
            (slide.Rate, slide.Tolerated) = (edge.ClosedRate(place), 2 * edge.Margin(place));
            for (int other = 0; other < slides.Count; other++)
            {
                slide.Rate += edge.Gains.Of(place, other) * slides[other].Share;
            }

            foreach (int slot in state.Remembered)
            {
                slide.Tolerated += Slack * state.Tolerance * Math.Abs(edge.Gradient(place)[slot] * slots[slot]);
            }
        }
    }

    double GapAt(ReadOnlySpan<double> slots, int index) =>
        HeldEdge.Sign(state.Layout.Switches[index]) * slots[state.Layout.Switches[index].GapSlot];

    struct Slide
    {
        /// <summary>α at the nodes, and how far the gap is off there.</summary>
        public Lanes Shares, Miss;

        public int Leader;

        /// <summary>α at the committed time.</summary>
        public double Share;

        /// <summary>The gap at the step's start. Closing all of it in a short step would need a wild α.</summary>
        public double Level;

        /// <summary>The gap before a jump, how fast the flows moved it, and how far the jump may move it.</summary>
        public double Gap, Rate, Tolerated;

        public double Residual;
    }
}
