using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace EpiGen.Taylor;

/// <summary>A step as each slot's series in τ, the time since its start over a unit. It ends at τ = Reach.</summary>
internal sealed class TaylorStep(RunState state, ErrorFloors floors) : IDenseStep
{
    readonly Aligned<Lanes> rows = new(), samples = new();
    double[] ratesPerHead = [], end = [], totals = [], scratch = [];
    StepFrame frame;
    double perUnit;
    int stride, size;
    bool hasTotals;

    public StepFrame Frame => frame;

    /// <summary>That of the sizes, which is even. Other slots have one less.</summary>
    public int Degree { get; private set; }

    public double Reach { get; private set; }

    public Span<Lanes> Nodes => samples.Span;

    public ReadOnlySpan<Lanes> Samples => samples.Span;

    /// <summary>The slots at the end, as the model evaluates them from the sizes.</summary>
    public Span<double> End => end.AsSpan(0, state.Point.Length);

    Span<double> Series => MemoryMarshal.Cast<Lanes, double>(rows.Span);

    public void Reset(int degree)
    {
        int vectors = (state.Dynamics.Model.System.SeriesWidth + Block.Size - 1) / Block.Size;
        (Degree, stride, size) = (degree, vectors * Block.Size, state.Size);

        // A reading of four slots may reach past the last row.
        rows.Reset(vectors * (degree + 1) + 1);
        samples.Reset(state.Point.Length);
        Buffers.Cleared(ref end, state.Point.Length + Block.Size);
        state.Dynamics.Exits.WriteRates(Buffers.Cleared(ref ratesPerHead, state.Point.Length + Block.Size));
    }

    /// <summary>Computes the series from the committed time. The clock's terms are smooth up to the limit.</summary>
    public void Expand(double unit, double limit)
    {
        Span<double> series = Series;
        BoundModel model = state.Dynamics.Model;
        (perUnit, hasTotals) = (1 / unit, false);
        Copy(state.Point, series);
        if (state.Layout.ForcingSlots.Count > 0)
        {
            double start = state.Now + state.Instant.NudgeAt(0);
            model.FillLines(start, Math.Min(state.Now + unit, (start + limit) / 2), unit, series, series[stride..]);
        }

        model.System.Expand(state.Layout.Constants, ratesPerHead, series[..(Degree * stride)], stride, unit);
        for (int first = 0; first < size; first += Four.Count)
        {
            Four last = Terms(Degree - 1, size + first) * (unit / Degree) & Present(first);
            last.CopyTo(series[(Degree * stride + first)..]);
        }
    }

    /// <summary>Ends the step at a time, and evaluates the model there.</summary>
    public void EndAt(double time)
    {
        frame = new(state.Now, time, state.ResolutionAt(double.MaxNative(Math.Abs(state.Now), Math.Abs(time))));
        Reach = frame.Length * perUnit;
        for (int first = 0; first < size; first += Four.Count)
        {
            (At(first, Reach) & Present(first)).CopyTo(end, first);
        }

        foreach (ref readonly StateSwitch comparison in state.Layout.Switches.Span())
        {
            end[comparison.Slot] = state.Point[comparison.Slot];
        }

        if (state.Layout.ForcingSlots.Count > 0)
        {
            state.Force(frame, 1, End);
        }

        state.Dynamics.Evaluate(End);
    }

    /// <summary>Marks those of four places that are compartments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Four Present(int first) => Before(size, first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Four Before(int end, int first) =>
        Vector256.GreaterThan(Vector256.Create((long)end - first), Vector256<long>.Indices).AsDouble();

    /// <summary>Four neighbouring slots' terms of one order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Four Terms(int order, int first) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(Series), (nuint)(order * stride + first));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Four EndOf(int first) => Vector256.Create(end, first);

    /// <summary>A slot's series at eight values of τ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes At(int slot, Lanes tau) => Horner.At(ref Series[slot], stride, Degree, tau);

    /// <summary>Four neighbouring slots' series at one τ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Four At(int first, double tau)
    {
        ref double term = ref Unsafe.Add(ref MemoryMarshal.GetReference(Series), first);
        nuint row = (nuint)(Degree * stride), apart = (nuint)stride;
        Four square = Vector256.Create(tau * tau), even = Vector256.LoadUnsafe(ref term, row), odd = Four.Zero;
        for (; row > 0; row -= 2 * apart)
        {
            odd = Vector256.MultiplyAddEstimate(odd, square, Vector256.LoadUnsafe(ref term, row - apart));
            even = Vector256.MultiplyAddEstimate(even, square, Vector256.LoadUnsafe(ref term, row - 2 * apart));
        }

        return Vector256.MultiplyAddEstimate(odd, Vector256.Create(tau), even);
    }

    public double SizeAt(int compartment, double theta) => At(compartment, theta * Reach)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReadSizes(double theta, Span<double> padded) => Read(theta, padded, 0);

    public void ReadUnknowns(double theta, Span<double> slots, double lowest)
    {
        Span<double> sizes = Buffers.Cleared(ref scratch, size + Block.Size);
        Read(theta, sizes, lowest);
        sizes[..size].CopyTo(slots);
    }

    public void ReadEnd(Span<double> slots)
    {
        Copy(End, slots);
        bool isAnyNegative = false;
        foreach (ref double each in slots[..size])
        {
            (isAnyNegative, each) = (isAnyNegative | each < 0, double.MaxNative(each, 0));
        }

        if (isAnyNegative)
        {
            state.Dynamics.Evaluate(slots);
        }
    }

    public void AddFlows(double from, double to, Span<double> moved)
    {
        if (!hasTotals)
        {
            SumFlows(moved.Length);
        }

        // A term c τᵏ has moved c (b^(k+1) − a^(k+1)) / (k + 1). Taking b − a out of that loses no digits.
        (double a, double b, double power, double sum) = (from * Reach, to * Reach, 1, 1);
        Span<double> amounts = Buffers.Cleared(ref scratch, moved.Length);
        for (int order = 0; order < Degree; order++)
        {
            ReadOnlySpan<double> terms = totals.AsSpan(order * moved.Length, moved.Length);
            double weight = sum / (order + 1);
            for (int flow = 0; flow < terms.Length; flow++)
            {
                amounts[flow] += terms[flow] * weight;
            }

            sum = sum * b + (power *= a);
        }

        for (int flow = 0; flow < moved.Length; flow++)
        {
            double amount = amounts[flow] * (to - from) * frame.Length;
            moved[flow] += amount < 0 && amount > -floors.Negligible ? 0 : amount;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Read(double theta, Span<double> padded, double lowest)
    {
        if (size <= Four.Count)
        {
            Vector256.MaxNative(Vector256.Create(lowest), At(0, theta * Reach)).CopyTo(padded);
        }
        else
        {
            ReadMany(Vector512.Create(theta * Reach), padded, lowest);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void ReadMany(Lanes tau, Span<double> padded, double lowest)
    {
        Span<Lanes> firsts = rows.Span[..((size + Block.Size - 1) / Block.Size)];
        Span<Lanes> sizes = MemoryMarshal.Cast<double, Lanes>(padded);
        for (int block = 0; block < firsts.Length; block++)
        {
            Lanes values = Horner.At(ref firsts[block], stride / Block.Size, Degree, tau);
            sizes[block] = Vector512.MaxNative(Vector512.Create(lowest), values);
        }
    }

    // Numbers that were just stored one by one are slow to load as vectors.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Copy(ReadOnlySpan<double> from, Span<double> to)
    {
        to = to[..from.Length];
        for (int slot = 0; slot < from.Length; slot++)
        {
            to[slot] = from[slot];
        }
    }

    void SumFlows(int count)
    {
        Span<double> sums = Buffers.Cleared(ref totals, Degree * count), series = Series;
        foreach (ref readonly Channel channel in state.Layout.Channels.Span())
        {
            int flow = state.Layout.Shape.FlowOf(channel);
            for (int order = 0; order < Degree; order++)
            {
                sums[order * count + flow] += series[order * stride + channel.Slot];
            }
        }

        hasTotals = true;
    }
}
