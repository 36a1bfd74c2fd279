using EpiGen.Collocation;
using EpiGen.Histories;
using EpiGen.Kernels;
using EpiGen.Stepping;

namespace EpiGen.Breaks;

/// <summary>Moves individuals at an instant: pulses, and cohorts whose fixed wait is over.</summary>
/// <remarks>
/// A jump is an impulse in a rate. Its effect on shares and delayed signals is the limit of (F(u + Λe) − F(u)) / Λ as Λ
/// grows: the slope where F is linear in that rate, and nothing where F saturates.
/// </remarks>
internal sealed class Jumps(RunState state, Breakpoints breakpoints, FlowMeter meter)
{
    const int MostRounds = 10_000;

    /// <summary>Impulses that differ by more than this factor are moved apart, so that each stands out.</summary>
    const double Alike = 1e30;

    static readonly double Huge = Math.ScaleB(1, 400);

    readonly List<Pulse> pulses = [];
    readonly List<(int Slot, double Amount)> departures = [];
    readonly List<(int Slot, double Amount)> lagged = [];
    double[] spiked = [];
    double[] drawn = [];
    double[] gained = [];
    bool[] hasDeparture = [];
    int nextPulse;
    double lastPulse, unit;

    public double NextPulse => nextPulse < pulses.Count ? pulses[nextPulse].Time : double.PositiveInfinity;

    public ReadOnlySpan<Pulse> DuePulses
    {
        get
        {
            int end = nextPulse;
            while (end < pulses.Count && pulses[end].Time <= state.Now + state.ResolutionAt(state.Now))
            {
                end++;
            }

            return pulses.Span()[nextPulse..end];
        }
    }

    /// <summary>Whether a cohort left this compartment in the last <see cref="Apply"/>.</summary>
    public bool HasDeparture(int compartment) => hasDeparture[compartment];

    /// <summary>Takes the model's pulses from now on. One that has just fired does not fire again.</summary>
    public void Reset(bool isRestart)
    {
        lastPulse = isRestart ? double.NaN : lastPulse;
        double resolution = state.ResolutionAt(state.Now);
        double from = lastPulse == state.Now ? Math.BitIncrement(state.Now + resolution) : state.Now - resolution;
        pulses.Clear();
        pulses.AddRange(state.Layout.Pulses);
        pulses.Sort(static (left, right) => left.Time.CompareTo(right.Time));
        for (nextPulse = 0; NextPulse < from;)
        {
            nextPulse++;
        }
    }

    /// <summary>
    /// Applies all that is due. The point must hold the amounts of the pulses. True if anybody moved.
    /// </summary>
    public bool Apply()
    {
        Buffers.Cleared(ref hasDeparture, state.Size);
        departures.Clear();
        bool moved = CollectPulses();
        Move(departures, isPulse: true, isLagged: false);

        // Those who arrive where the wait is 0 go on in the next round.
        for (int round = 0; CollectCohorts(); round++)
        {
            moved = round < MostRounds ? true : throw new ComputationException(
                Text.Of($"At time {state.Now:G6}, individuals go round a loop of waits that all take no time."));
            Move(departures, isPulse: false, isLagged: false);
            Move(lagged, isPulse: true, isLagged: true);
        }

        return moved;
    }

    bool CollectPulses()
    {
        foreach (Pulse pulse in DuePulses)
        {
            (lastPulse, nextPulse) = (state.Now, nextPulse + 1);
            for (int element = 0; element < pulse.Count; element++)
            {
                double amount = state.Point[pulse.AmountSlot + element];
                if (amount != 0)
                {
                    departures.Add(amount is > 0 and < double.PositiveInfinity
                        ? (pulse.Slot + element, amount)
                        : throw Failures.BadPulse(state, pulse.Member, amount));
                }
            }
        }

        return departures.Count > 0;
    }

    bool CollectCohorts()
    {
        departures.Clear();
        lagged.Clear();
        double due = state.Now + state.ResolutionAt(state.Now);
        foreach (Track track in state.Histories.Tracks)
        {
            ReadOnlySpan<KernelAtom> atoms = track.Table.Set.Atoms.Span();
            foreach (ref Cohort cohort in atoms.IsEmpty ? [] : track.Cohorts.Items)
            {
                for (; cohort.NextAtom < atoms.Length
                    && cohort.Birth + atoms[cohort.NextAtom].Age <= due; cohort.NextAtom++)
                {
                    KernelAtom atom = atoms[cohort.NextAtom];
                    (track.Compartment < 0 ? lagged : departures).Add(
                        (track.Slots[atom.Kernel - track.FirstKernel], cohort.Mass * atom.Mass));
                    if (track.Compartment >= 0)
                    {
                        hasDeparture[track.Compartment] = true;
                    }
                }
            }
        }

        return departures.Count + lagged.Count > 0;
    }

    /// <param name="impulses">Input slots, each with the integral of its impulse.</param>
    /// <param name="isPulse">Whether those who leave are taken from all ages, rather than being a cohort that is due.</param>
    /// <param name="isLagged">Whether the impulses come out of fixed delays, and so act on any flow that reads them.</param>
    void Move(List<(int Slot, double Amount)> impulses, bool isPulse, bool isLagged)
    {
        for (unit = LargestUnder(double.PositiveInfinity); unit > 0; unit = LargestUnder(unit / Alike))
        {
            MoveAlike(impulses, isPulse, isLagged);
        }

        // A power of two, so that no amount is rounded.
        double LargestUnder(double bound)
        {
            double largest = 0;
            foreach ((_, double amount) in impulses)
            {
                largest = Math.Abs(amount) < bound ? Math.Max(largest, Math.Abs(amount)) : largest;
            }

            return largest > 0 ? Math.ScaleB(1, Math.ILogB(largest) + 1) : 0;
        }
    }

    /// <summary>Moves the impulses that are under <see cref="unit"/>, but not far under.</summary>
    void MoveAlike(List<(int Slot, double Amount)> impulses, bool isPulse, bool isLagged)
    {
        Span<double> point = state.Point, values = Buffers.Cleared(ref spiked, point.Length);
        state.Dynamics.Model.Evaluate(point);
        point.CopyTo(values);
        foreach ((int slot, double amount) in impulses)
        {
            values[slot] += Math.Abs(amount) < unit && Math.Abs(amount) >= unit / Alike ? Huge * (amount / unit) : 0;
        }

        state.Dynamics.Model.Evaluate(values);
        Span<double> losses = Buffers.Cleared(ref drawn, state.Size), gains = Buffers.Cleared(ref gained, state.Size);
        foreach (Channel channel in state.Layout.Channels)
        {
            if ((channel.Source >= 0) != isLagged && Response(channel.Slot) is not 0 and double amount)
            {
                meter.AddJump(channel, amount);
                Add(losses, channel.From, amount);
                Add(gains, channel.To, amount);
            }
        }

        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            Transfer(compartment, losses[compartment], gains[compartment], isPulse);
        }

        foreach (Track track in state.Histories.Tracks)
        {
            Enter(track, track.Compartment < 0 ? Response(track.FeedSlot) : gains[track.Compartment]);
        }

        static void Add(Span<double> totals, int compartment, double amount)
        {
            if (compartment >= 0)
            {
                totals[compartment] += amount;
            }
        }
    }

    double Response(int slot)
    {
        double response = (spiked[slot] - state.Point[slot]) / Huge;
        return Math.Abs(response) < 1e-75 ? 0 : Math.Abs(response) < 1e60
            ? response * unit : throw new ComputationException(Text.Of(
            $"At time {state.Now:G6} a cohort or pulse passes through Flow.Of into an expression that grows faster than in proportion to it."));
    }

    void Transfer(int compartment, double loss, double gain, bool isPulse)
    {
        ref double size = ref state.Point[compartment];
        if (isPulse && loss > 0)
        {
            double kept = 1 - loss / size;
            state.Histories.Of(compartment)?.Scale(Math.Max(kept, 0));
            if (kept < -1e-12)
            {
                throw Failures.Overdrawn(state, compartment, loss, channel => Response(channel.Slot));
            }
        }

        size = Math.Max(0, size - loss) + gain;
    }

    /// <summary>Adds individuals of age 0 to a history.</summary>
    public void Enter(Track track, double mass)
    {
        if (mass != 0 && track.AddCohort(state.Now, mass))
        {
            breakpoints.AddCohort(track);
        }
    }
}
