using static EpiGen.RungeKutta.RungeKuttaTuning;

namespace EpiGen.RungeKutta;

/// <summary>Explicit Runge–Kutta steps. It gives up a lane that turns stiff, negative, tiny or singular.</summary>
internal sealed class Dop853Stepper(double tolerance) : ILaneStepper
{
    // For each stage, its weights in c₀ and c₃ to c₆.
    static readonly Lanes[] Weights = [.. Enumerable.Range(0, Dop853.StageCount).Select(stage =>
        Vector512.Create<double>(
            [Dop853.Stages[Dop853.EndStage].Of(stage), .. Dop853.Dense.Select(sum => sum.Of(stage)), 0, 0, 0]))];

    readonly double perTolerance = 1 / tolerance;
    readonly LaneStages stages = new();
    Lanes origin, until, newborn, length, wanted, lastIdeal, crawling, accepted, isLost;

    public void Start(Dynamics[] models, ReadOnlySpan<int> flows, in Lanes time, double until)
    {
        stages.Load(models, flows, time, until);
        (origin, this.until, crawling) = (time, Vector512.Create(until), Lanes.Zero);
        (wanted, lastIdeal) = (FindScales() * FirstLength, Vector512.Create(double.PositiveInfinity));
    }

    public Lanes TryStep(in Lanes time, in Lanes running, out Lanes end)
    {
        end = Vector512.ConditionalSelect(running, Vector512.MinNative(time + wanted, until), time);
        length = end - time;
        stages.Run(time, length);
        Lanes error = Error(out Lanes isTooLow);
        accepted = running & Vector512.LessThanOrEqual(error, Lanes.One);

        // Where the estimate passes through 0 the true error does not, so a step also heeds the one before, allowing
        // for the growth that comes with distance from the start.
        Lanes ideal = length * Vector512.MaxNative(StepControl.Growth(error), Vector512.Create(DeepestCut));
        Lanes heeded = lastIdeal.AddProduct(lastIdeal, length / (end - origin));
        wanted = Vector512.MinNative(ideal, Vector512.MinNative(length * StepControl.MostGrowth, heeded));
        lastIdeal = ideal;
        Lanes left = until - Vector512.ConditionalSelect(accepted, end, time);
        crawling = (crawling + Lanes.One) & Vector512.LessThan(wanted * CrawlingSteps, left);
        Lanes isStiff = Vector512.GreaterThan(crawling, Vector512.Create(MostCrawling));
        isLost = (running & (isStiff | Vector512.Equals(length, Lanes.Zero))) | (accepted & isTooLow);
        return accepted;
    }

    public void Expand(ReadOnlySpan<int> compartments, Span<LanePolynomial> polynomials)
    {
        for (int index = 0; index < polynomials.Length; index++)
        {
            int flow = index - compartments.Length;
            Expand(flow < 0 ? compartments[index] : stages.FirstFlow + flow, ref polynomials[index]);
        }
    }

    public Lanes Commit(in Lanes time)
    {
        stages.Keep(accepted);
        return stages.HasDelays ? isLost | stages.BadSignals(time) : isLost;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Expand(int column, ref LanePolynomial polynomial)
    {
        ref StageRates rates = ref stages.Groups[column / FourColumns.Count].Rates;
        Lanes first = rates[0].Column(column), last = rates[Dop853.EndStage].Column(column);
        ref Lanes weights = ref Weights[0];
        Lanes whole = first * weights.At(0), third = first * weights.At(1), fourth = first * weights.At(2);
        Lanes fifth = first * weights.At(3), sixth = first * weights.At(4);
        for (int stage = Dop853.FirstWeighted; stage < Dop853.StageCount; stage++)
        {
            Lanes rate = rates[stage].Column(column);
            weights = ref Weights[stage];
            whole = whole.AddProduct(rate, weights.At(0));
            third = third.AddProduct(rate, weights.At(1));
            fourth = fourth.AddProduct(rate, weights.At(2));
            fifth = fifth.AddProduct(rate, weights.At(3));
            sixth = sixth.AddProduct(rate, weights.At(4));
        }

        ref InlineArray7<Lanes> terms = ref polynomial.Terms;
        (polynomial.Start, terms[0]) = (stages.Start(column), whole * length);
        (terms[1], terms[2]) = ((first - whole) * length, (whole + whole - first - last) * length);
        (terms[3], terms[4], terms[5], terms[6]) = (third * length, fourth * length, fifth * length, sixth * length);
    }

    /// <summary>Finds the floor of a rise from 0 and returns the time scale, like <see cref="ErrorFloors"/>.</summary>
    Lanes FindScales()
    {
        Lanes lifetime = Vector512.Create(StepControl.LongestTimeScale), seed = Vector512.Create(double.MaxValue);
        for (int compartment = 0; compartment < stages.Size; compartment++)
        {
            Lanes size = stages.Start(compartment), present = Vector512.GreaterThan(size, Lanes.Zero);
            lifetime = Vector512.ConditionalSelect(
                present, Vector512.MinNumber(lifetime, size / stages.Rate(compartment, 0).Abs()), lifetime);
        }

        for (int compartment = 0; compartment < stages.Size; compartment++)
        {
            Lanes size = stages.Start(compartment), inflow = stages.Rate(compartment, 0) * lifetime;
            Lanes added = Vector512.ConditionalSelect(Vector512.GreaterThan(size, Lanes.Zero), size, inflow);
            seed = Vector512.ConditionalSelect(
                Vector512.GreaterThan(added, Lanes.Zero), Vector512.MinNative(seed, added), seed);
        }

        seed = Vector512.ConditionalSelect(
            Vector512.LessThan(seed, Vector512.Create(double.MaxValue)), seed, Vector512.Create(SeedOfNothing));
        newborn = seed * ErrorFloors.Newborn + ErrorFloors.Smallest;
        return lifetime;
    }

    /// <summary>The largest error within the step, over what is allowed.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    Lanes Error(out Lanes isTooLow)
    {
        Span<StageGroup> groups = stages.Groups;
        Lanes worst = Lanes.Zero, below = Lanes.Zero, level = Vector512.Create(ErrorFloors.NearUnderflow);
        for (int compartment = 0; compartment < stages.Size; compartment++)
        {
            ref StageGroup group = ref groups[compartment / FourColumns.Count];
            if (compartment % FourColumns.Count == 0)
            {
                group.Error = group.Sum(Dop853.DenseError);
            }

            Lanes start = group.Start.Column(compartment), end = group.End.Column(compartment);
            Lanes floor = Vector512.ConditionalSelect(
                Vector512.Equals(start, Lanes.Zero), newborn, Vector512.Create(ErrorFloors.Smallest));
            Lanes last = end.Abs();
            Lanes size = StepControl.Scale(Vector512.MinNative(start, last), Vector512.MaxNative(start, last));

            // Compared by their bits, positive numbers keep their order and NaN is the largest.
            Lanes error = (group.Error.Column(compartment) / (size + floor) * (length * perTolerance)).Abs();
            worst = Vector512.Max(worst.AsInt64(), error.AsInt64()).AsDouble();
            below |= Vector512.AndNot(Vector512.LessThan(end, level), Vector512.Equals(end, Lanes.Zero));
        }

        isTooLow = below;
        return worst;
    }
}
