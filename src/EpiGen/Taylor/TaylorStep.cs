using System.Numerics;

namespace EpiGen.Taylor;

/// <summary>A step as each slot's series in τ, the time since its start over a unit. It ends at τ = Reach.</summary>
internal sealed class TaylorStep(RunState state, ErrorFloors floors, int degree) : IDenseStep
{
    readonly Aligned<double> rows = new();
    readonly Aligned<Lanes> samples = new();
    double[] ratesPerHead = [], end = [], rates = [], totals = [], scratch = [];
    StepFrame frame;
    double perUnit;
    int size;
    bool hasInputs, hasTotals;

    public StepFrame Frame => frame;

    public bool IsUneventful { get; set; }

    public double Unit => 1 / perUnit;

    public double Reach { get; private set; }

    /// <summary>From one power's row of slots to the next.</summary>
    public int Stride { get; private set; }

    /// <summary>The first number of the first row. A pack may reach past the end of any of these three.</summary>
    public ref double Terms => ref MemoryMarshal.GetReference(rows.Span);

    /// <summary>The slots at the end, as the model evaluates them from the sizes.</summary>
    public ref double End => ref MemoryMarshal.GetArrayDataReference(end);

    /// <summary>The rates of change at the end, as the series of the sizes have them.</summary>
    public ref double Rates => ref MemoryMarshal.GetArrayDataReference(rates);

    public Span<Lanes> Nodes => samples.Span;

    public ReadOnlySpan<Lanes> Samples => samples.Span;

    public void Reset()
    {
        int slots = state.Point.Length;
        (Stride, size) = ((state.Dynamics.Model.System.SeriesWidth + Block.Size - 1) & -Block.Size, state.Size);
        rows.Reset(Stride * (degree + 1) + Block.Size);
        samples.Reset(slots);
        hasInputs = state.Layout.Switches.Count + state.Layout.ForcingSlots.Count > 0;
        Buffers.Grow(ref rates, size + Block.Size);
        Buffers.Cleared(ref end, slots + Block.Size);
        state.Dynamics.Exits.WriteRates(Buffers.Cleared(ref ratesPerHead, slots + Block.Size));
    }

    /// <summary>Computes the series from the committed time. The clock's terms are smooth up to the limit.</summary>
    public void Expand(double unit, double limit)
    {
        Span<double> series = rows.Span;
        BoundModel model = state.Dynamics.Model;
        (perUnit, hasTotals) = (1 / unit, false);
        state.Point.CopyTo(series);
        if (model.Layout.ForcingSlots.Count > 0)
        {
            double start = state.Now + state.Instant.NudgeAt(0);
            double later = double.MinNative(state.Now + unit, (start + limit) / 2);
            model.FillLines(start, later, unit, series, series[Stride..]);
        }

        model.System.Expand(model.Layout.Constants, ratesPerHead, series, Stride, degree, unit);
    }

    /// <summary>Ends the step at a time, and evaluates the model there.</summary>
    public void EndAt(double time)
    {
        frame = state.FrameTo(time);
        double reach = Reach = frame.Length * perUnit;
        for (int first = 0; first < size; first += Pack.Count)
        {
            Pack sizes = Horner.At(ref Unsafe.Add(ref Terms, first), Stride, degree, reach, out Pack slopes);
            End.Pack(first) = sizes & PackExtensions.First(size - first);
            Rates.Pack(first) = slopes * perUnit;
        }

        if (hasInputs)
        {
            foreach (ref readonly StateSwitch comparison in state.Layout.Switches.Span())
            {
                end[comparison.Slot] = state.Point[comparison.Slot];
            }

            state.Force(frame, 1, end);
        }

        state.Dynamics.Evaluate(end);
    }

    /// <summary>A slot's series at eight values of τ.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Lanes At(int slot, in Lanes tau) => Horner.At(ref rows.Span[slot], Stride, degree, tau);

    public double SizeAt(int compartment, double theta) =>
        Horner.At(ref rows.Span[compartment], Stride, degree, theta * Reach)[0];

    public void ReadSizes(double theta, Span<double> padded) => Read(theta, padded, 0, size, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReadSizes(double theta, Span<double> padded, int first, int end) => Read(theta, padded, first, end, 0);

    public void ReadUnknowns(double theta, Span<double> slots, double lowest)
    {
        Span<double> sizes = Buffers.Cleared(ref scratch, size + Block.Size);
        Read(theta, sizes, 0, size, lowest);
        sizes[..size].CopyTo(slots);
    }

    public void ReadEnd(Span<double> slots)
    {
        end.AsSpan(0, slots.Length).CopyTo(slots);
        if (IsUneventful)
        {
            return;
        }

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
        for (int order = 0; order < degree; order++)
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
    void Read(double theta, Span<double> padded, int first, int end, double lowest)
    {
        ref double terms = ref Terms, sizes = ref MemoryMarshal.GetReference(padded);
        nint next = first;
        do
        {
            Pack values = Horner.At(ref Unsafe.Add(ref terms, next), Stride, degree, theta * Reach);
            sizes.Pack(next) = Vector.MaxNative(Vector.Create(lowest), values);
        }
        while ((next += Pack.Count) < end);
    }

    void SumFlows(int count)
    {
        Span<double> sums = Buffers.Cleared(ref totals, degree * count), series = rows.Span;
        foreach (ref readonly Channel channel in state.Layout.Channels.Span())
        {
            int flow = state.Layout.Shape.FlowOf(channel);
            for (int order = 0; order < degree; order++)
            {
                sums[order * count + flow] += series[order * Stride + channel.Slot];
            }
        }

        hasTotals = true;
    }
}
