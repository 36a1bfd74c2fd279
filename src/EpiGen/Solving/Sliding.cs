using System.Runtime.Intrinsics;
using EpiGen.Contract;
using EpiGen.Memory;
using EpiGen.Numerics;

namespace EpiGen.Solving;

/// <summary>
/// Switches whose two sides each drive the state to the other. In Filippov's solution such a switch is on for the share
/// α of the time that keeps its gap at 0, and the flows are blended by that share, until α leaves 0 to 1.
/// </summary>
internal sealed class Sliding(Workspace work)
{
    readonly List<Slide> slides = [];

    /// <summary>Each sliding switch with its slide. Comparisons with one gap, or its opposite, move as one.</summary>
    readonly List<(int Switch, int Leader, double Sign)> members = [];
    Lanes[] off = [], blended = [];
    double[] probe = [], changes = [];
    double startGap;

    public bool IsActive => slides.Count > 0;

    public void Reset()
    {
        slides.Clear();
        members.Clear();
    }

    public bool Holds(int index)
    {
        foreach ((int member, _, _) in members)
        {
            if (member == index)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Starts to slide on a switch that has just flipped, if turning it on lowers its gap.</summary>
    public void TryBegin(int index)
    {
        for (int other = 0; other < work.Layout.Switches.Count; other++)
        {
            foreach (double sign in (ReadOnlySpan<double>)[1, -1])
            {
                if (!Holds(other) && GapOf(other) == GapOf(index) * sign)
                {
                    members.Add((other, index, sign));
                }
            }
        }

        slides.Add(new() { Leader = index, Share = 0.5 });
        double gain = Gain(index);
        if (!(gain < 0))
        {
            End(slides.Count - 1);
            return;
        }

        // What is left of a compartment that has run out is the rounding of the flips.
        for (int compartment = 0; compartment < work.Size; compartment++)
        {
            ref double size = ref work.Point[compartment];
            size = size < 1e-10 * work.Step.Length * Math.Abs(changes[compartment]) ? 0 : size;
        }

        slides.Span()[^1].Tolerated =
            10 * work.Tolerance * work.Step.Length * -gain + 2 * Math.Abs(GapAt(work.Point, index));
    }

    /// <summary>Ends the slides whose gap a jump has taken away from 0.</summary>
    public void EndDisplaced()
    {
        for (int index = slides.Count - 1; index >= 0; index--)
        {
            if (!(Math.Abs(GapAt(work.Point, slides[index].Leader)) <= slides[index].Tolerated))
            {
                End(index);
            }
        }
    }

    /// <summary>
    /// Readies the slides for a step. A compartment held at 0 is measured against what passes through it.
    /// </summary>
    public void Prepare(ErrorControl errors)
    {
        foreach (ref Slide slide in slides.Span())
        {
            (slide.Shares, slide.Gain, slide.Residual) =
                (Vector512.Create(slide.Share), Gain(slide.Leader) * work.Step.Length, double.PositiveInfinity);
            slide.Level = startGap;
            for (int compartment = 0; compartment < work.Size; compartment++)
            {
                errors.RaiseFloor(
                    compartment, work.Point[compartment] == 0 ? work.Step.Length * Math.Abs(changes[compartment]) : 0);
            }

            foreach ((int member, int leader, _) in members)
            {
                errors.RaiseFloor(work.Layout.Switches[member].GapSlot, leader == slide.Leader ? -slide.Gain : 0);
            }
        }
    }

    /// <summary>
    /// Evaluates the nodes with every slide off, and adds each one's share of the difference that it makes.
    /// </summary>
    public void Evaluate()
    {
        Span<Lanes> nodes = work.Nodes;
        Buffers.Grow(ref off, nodes.Length);
        Buffers.Grow(ref blended, nodes.Length);
        EvaluateNodesWith(-1);
        nodes.CopyTo(off);
        nodes.CopyTo(blended);
        foreach (ref readonly Slide slide in slides.Span())
        {
            EvaluateNodesWith(slide.Leader);
            for (int slot = 0; slot < nodes.Length; slot++)
            {
                blended[slot] = blended[slot].Plus(nodes[slot] - off[slot], slide.Shares);
            }
        }

        blended.AsSpan(0, nodes.Length).CopyTo(nodes);
    }

    /// <summary>
    /// Moves each α toward closing its gap, whose rate is α times the gain. True if all are closed already.
    /// </summary>
    public bool Correct()
    {
        bool isClosed = true;
        foreach (ref Slide slide in slides.Span())
        {
            Lanes gap = GapOf(slide.Leader).Plus(-slide.Level) / slide.Gain;
            double residual = gap.Abs().Largest();
            if (!(residual <= 0.01 * work.Tolerance
                || (residual >= 0.5 * slide.Residual && residual <= Math.Max(work.Tolerance, 1e-9))))
            {
                slide.Shares -= Radau.Derivative.Times(in gap);
                isClosed = false;
            }

            slide.Residual = residual;
        }

        return isClosed;
    }

    /// <summary>Sets the compartments that the slides hold at 0 to exactly that.</summary>
    public void Pin(ErrorControl errors)
    {
        for (int compartment = 0; compartment < work.Size; compartment++)
        {
            if (work.Point[compartment] == 0
                && work.Nodes[compartment].Abs().Largest() <= work.Tolerance * errors.Floors[compartment])
            {
                work.Nodes[compartment] = Lanes.Zero;
            }
        }
    }

    /// <summary>
    /// The first θ up to <paramref name="cut"/> at which a slide ends, with its switch; else the cut and −1.
    /// </summary>
    public (double Theta, int Switch) FindEnd(double cut)
    {
        int ending = -1;
        foreach (ref readonly Slide slide in slides.Span())
        {
            double inside = 0, outside = double.NaN;
            for (int sample = 32; sample >= 0; sample--)
            {
                outside = IsOutside(slide, cut * sample / 32) ? cut * sample / 32 : outside;
            }

            for (int halving = 0; halving < 50 && outside > 0; halving++)
            {
                double middle = (inside + outside) / 2;
                (inside, outside) = IsOutside(slide, middle) ? (inside, middle) : (middle, outside);
            }

            (cut, ending) = outside <= cut ? (outside, slide.Leader) : (cut, ending);
        }

        foreach ((int member, int leader, double sign) in members)
        {
            (cut, ending) = GapOf(member) == GapOf(leader) * sign ? (cut, ending) : (0, leader);
        }

        return (cut, ending);

        bool IsOutside(in Slide slide, double theta) =>
            Math.Abs(slide.Shares.Dot(Radau.Basis(theta)) - 0.5) > 0.5 + 10 * work.Tolerance;
    }

    /// <summary>
    /// Takes the shares at θ as those of the committed time, and ends the slide of a switch that was cut there.
    /// </summary>
    public void Commit(double theta, int ending)
    {
        for (int index = slides.Count - 1; index >= 0; index--)
        {
            ref Slide slide = ref slides.Span()[index];
            slide.Share = slide.Shares.Dot(Radau.Basis(theta));
            slide.Tolerated = Math.Max(slide.Tolerated, -10 * work.Tolerance * slide.Gain);
            if (slide.Leader == ending)
            {
                End(index);
            }
        }
    }

    /// <summary>The same blend for the slots at one time: θ of the step, or the committed time if that is NaN.</summary>
    public void Blend(Span<double> slots, double theta)
    {
        Span<double> on = Buffers.Cleared(ref probe, slots.Length), sum = Buffers.Cleared(ref changes, slots.Length);
        EvaluateWith(-1, slots);
        foreach (ref readonly Slide slide in slides.Span())
        {
            slots.CopyTo(on);
            EvaluateWith(slide.Leader, on);
            double share = double.IsNaN(theta) ? slide.Share : slide.Shares.Dot(Radau.Basis(theta));
            for (int slot = 0; slot < slots.Length; slot++)
            {
                sum[slot] += share * (on[slot] - slots[slot]);
            }
        }

        for (int slot = 0; slot < slots.Length; slot++)
        {
            slots[slot] += sum[slot];
        }
    }

    /// <summary>
    /// How much faster the gap moves with the slide on than off. Leaves the same for the compartments in
    /// <see cref="changes"/>.
    /// </summary>
    double Gain(int leader)
    {
        Span<double> slots = Buffers.Cleared(ref probe, work.Point.Length), on = Buffers.Cleared(ref changes, slots.Length);
        work.Point.CopyTo(slots);

        // The step's histories start from their integrals, which differ from the last step's polynomials by its error.
        foreach (Track track in work.Histories.Tracks)
        {
            track.Read(default, work.Instant, slots);
        }

        slots.CopyTo(on);
        EvaluateWith(leader, on);
        EvaluateWith(-1, slots);
        double gap = startGap = GapAt(slots, leader), moment = 1e-4 * work.Step.Length;
        for (int compartment = 0; compartment < work.Size; compartment++)
        {
            // However short the step, the trial move must stand out from rounding.
            double change = on[compartment] = on[work.Size + compartment] - slots[work.Size + compartment];
            bool isReal = Math.Abs(change) > 1e-9 * Math.Abs(slots[work.Size + compartment]);
            moment = isReal ? Math.Max(moment, 1e-10 * slots[compartment] / Math.Abs(change)) : moment;
        }

        foreach (Track track in work.Histories.Tracks)
        {
            track.AddNewest(moment * (on[track.FeedSlot] - slots[track.FeedSlot]), slots);
        }

        for (int compartment = 0; compartment < work.Size; compartment++)
        {
            slots[compartment] += moment * on[compartment];
        }

        EvaluateWith(-1, slots);
        return (GapAt(slots, leader) - gap) / moment;
    }

    void EvaluateWith(int on, Span<double> slots)
    {
        foreach ((int member, int leader, double sign) in members)
        {
            slots[work.Layout.Switches[member].Slot] = (leader == on) == (sign > 0) ? 1 : 0;
        }

        work.Dynamics.Evaluate(slots);
    }

    void EvaluateNodesWith(int on)
    {
        foreach ((int member, int leader, double sign) in members)
        {
            work.Nodes[work.Layout.Switches[member].Slot] = (leader == on) == (sign > 0) ? Lanes.One : Lanes.Zero;
        }

        work.Dynamics.Model.System.Evaluate(work.Constants, work.Nodes);
    }

    void End(int index)
    {
        for (int member = members.Count - 1; member >= 0; member--)
        {
            if (members[member].Leader == slides[index].Leader)
            {
                members.RemoveAt(member);
            }
        }

        slides.RemoveAt(index);
    }

    Lanes GapOf(int index) => work.Nodes[work.Layout.Switches[index].GapSlot];

    double GapAt(ReadOnlySpan<double> slots, int index) => slots[work.Layout.Switches[index].GapSlot];

    struct Slide
    {
        /// <summary>α at the nodes.</summary>
        public Lanes Shares;

        public int Leader;

        /// <summary>α at the committed time.</summary>
        public double Share;

        /// <summary>What turning it on would add to the gap over the step.</summary>
        public double Gain;

        /// <summary>The gap at the step's start. It is held there: closing its last sliver in a short step would need a wild α.</summary>
        public double Level;

        public double Residual, Tolerated;
    }
}
