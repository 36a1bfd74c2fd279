using static EpiGen.Kernels.TableTuning;

namespace EpiGen.Kernels;

/// <summary>Fits the kernels of a set on one interval of age, and says how far off the fit is.</summary>
internal sealed class KernelSampler(KernelSet set)
{
    Race[] races = [];
    double tolerance;

    /// <summary>The survival just past the last interval that was accepted.</summary>
    public double Survival { get; private set; }

    /// <summary>The ages at which each sojourn's density takes over from its flat start.</summary>
    public List<double> Onsets { get; } = [];

    public void Reset(double relativeTolerance, double firstBound)
    {
        tolerance = relativeTolerance;
        Buffers.Grow(ref races, set.Sojourns.Count);
        Onsets.Clear();
        for (int index = 0; index < set.Sojourns.Count; index++)
        {
            ref readonly Sojourn sojourn = ref set.Sojourns.Span()[index];
            ref Race race = ref races[index];
            race.Onset = FindOnset(sojourn, Math.Min(sojourn.Scale * FlatTest, firstBound), out double largest);
            race.YoungNoise = race.Onset == 0 ? FitRounding * largest : 0;
            race.AtEnd = sojourn.Survival(0);
            if (race.Onset > 0)
            {
                race.FlatDensity = (sojourn.Cumulative(race.Onset) - sojourn.Cumulative(0)) / race.Onset;
                Onsets.Add(race.Onset);
            }
        }

        Accept();
    }

    /// <summary>Moves on past the interval of the last fit.</summary>
    public void Accept()
    {
        Survival = 1;
        foreach (ref Race race in races.AsSpan(0, set.Sojourns.Count))
        {
            Survival *= race.AtStart = race.AtEnd;
        }
    }

    /// <summary>Writes each kernel's coefficients. The result is the error over what is allowed.</summary>
    public double Fit(double start, double end, double weightScale, Span<ChebyshevVector> kernels)
    {
        double half = (end - start) / 2;
        ChebyshevVector ages = ChebyshevVector.Nodes.ScaledAndShifted(half, start + half);

        // Ages are rounded, and a narrow interval cannot be fitted any closer than that allows.
        double noise = FitRounding + AgeRounding * end / half;
        double error = SampleSojourns(start, end, ages, noise);
        if (error > 1)
        {
            return error;
        }

        for (int kernel = 0; kernel < set.Count; kernel++)
        {
            ChebyshevVector values = Product(kernel - 1, ages);
            bool isWeight = kernel > set.Sojourns.Count;
            kernels[kernel] = values.Fit(out double tail);

            // A weight may cross zero, and where it is singular at age 0 only its integral can be right.
            double size = Math.Max(values.SmallestSize, isWeight ? DipShare * values.LargestSize : 0);
            double allowed = tolerance * size + noise * values.LargestSize + Vanished
                + (isWeight ? start == 0 ? FlatMass * weightScale / end : 0 : YoungNoise(kernel, end));
            error = Math.Max(error, tail / allowed);
            if (isWeight && error <= 1)
            {
                AgeProfile weight = set.Weights[kernel - set.Sojourns.Count - 1];
                double miss = Miss(weight, start, end, ref kernels[kernel], ref kernels[0]) / (ProbeSlack * allowed);
                error = miss > 1 ? miss : error;
            }
        }

        return error;
    }

    /// <summary>How far a weighted kernel is from its weight times the survival, between the nodes.</summary>
    double Miss(AgeProfile weight, double start, double end, ref ChebyshevVector kernel, ref ChebyshevVector survival)
    {
        double largest = 0;
        foreach (double age in new AgeProbes(start, end, set.Scale))
        {
            Lanes z = Vector512.Create(2 * (age - start) / (end - start) - 1);
            double miss = Math.Abs(kernel.Polynomial(z)[0] - weight.At(age) * survival.Polynomial(z)[0]);
            largest = miss > largest ? miss : largest;
        }

        return largest;
    }

    /// <summary>A rival's singularity forces pieces so young that a tabulated density may be all rounding.</summary>
    double YoungNoise(int kernel, double end) =>
        kernel > 0 && end < YoungAge * set.Sojourns[kernel - 1].Scale ? races[kernel - 1].YoungNoise : 0;

    /// <summary>The share of a sojourn that its flat start may hold.</summary>
    double FlatMass => FlatShare * tolerance;

    double SampleSojourns(double start, double end, ChebyshevVector ages, double noise)
    {
        double half = (end - start) / 2, error = 0;
        for (int index = 0; index < set.Sojourns.Count; index++)
        {
            ref readonly Sojourn sojourn = ref set.Sojourns.Span()[index];
            ref Race race = ref races[index];
            double before = KernelSet.SurvivalBefore(sojourn, end);
            race.AtEnd = sojourn.AtomCount == 0 ? before : sojourn.Survival(end);
            if (end <= race.Onset)
            {
                before = race.AtEnd = race.AtStart - 2 * half * race.FlatDensity;
                race.Density = ChebyshevVector.Constant(race.FlatDensity);
            }
            else if (noise > AllRounding)
            {
                race.Density = ChebyshevVector.Constant(Math.Max(0, race.AtStart - before) / (2 * half));
            }
            else
            {
                // A spike between the nodes shows as missing mass.
                race.Density = DensityAt(sojourn, ages);
                double missing = Math.Abs(race.AtStart - before - half * race.Density.Integral);
                error = Math.Max(error, missing / ((tolerance + MassRounding + noise) * race.AtStart + Vanished));
            }

            // Summing back from the end adds positive terms only, which keeps the tail's relative accuracy.
            race.Survival = race.Density.RemainingIntegral().ScaledAndShifted(half, before);
        }

        return error;
    }

    /// <summary>The product of the survivals, with the density in place of one, or times a weight.</summary>
    ChebyshevVector Product(int special, ChebyshevVector ages)
    {
        ChebyshevVector product = ChebyshevVector.Constant(1);
        for (int index = 0; index < set.Sojourns.Count; index++)
        {
            product *= index == special ? races[index].Density : races[index].Survival;
        }

        if (special >= set.Sojourns.Count)
        {
            AgeProfile weight = set.Weights[special - set.Sojourns.Count];
            for (int node = 0; node < ChebyshevVector.Count; node++)
            {
                double age = ages[node], value = weight.At(age);
                product[node] *= double.IsFinite(value) ? value : throw weight.Refusal(age, "must be a finite number");
            }
        }

        return product;
    }

    /// <summary>
    /// No polynomial follows a density that is singular or flat at age 0 in relative terms. It is held constant, with
    /// its exact mass, up to an age by which either next to nobody has left or next to no time has passed.
    /// </summary>
    double FindOnset(in Sojourn sojourn, double high, out double largest)
    {
        ChebyshevVector density = DensityAt(sojourn, ChebyshevVector.Nodes.ScaledAndShifted(high / 2, high / 2));
        largest = density.LargestSize;
        density.Fit(out double tail);
        bool isBounded = sojourn.AtomCount > 0 || sojourn.End < double.PositiveInfinity;
        if (!(high > 0) || (largest > 0 ? tail <= tolerance * density.SmallestSize : isBounded))
        {
            return 0;
        }

        // A power of two adds to a clock time without rounding.
        double low = Math.ScaleB(1, Math.ILogB(EarliestOnset * high)), instant = sojourn.Cumulative(0);
        high = Math.Min(high / FlatTest, set.Edges.Count > 0 ? BeforeEdge * set.Edges[0] : double.PositiveInfinity);
        while (high > OnsetPrecision * low)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high), mass = sojourn.Cumulative(middle) - instant;
            (low, high) = mass > FlatMass ? (low, middle) : (middle, mass > FlatLeeway * FlatMass ? middle : high);
        }

        // It ends a step, after a cohort has entered.
        return Lattice.Below(low);
    }

    static ChebyshevVector DensityAt(in Sojourn sojourn, ChebyshevVector ages) =>
        new(sojourn.ContinuousDensity(ages.Low), sojourn.ContinuousDensity(ages.High));

    /// <summary>One sojourn on the current interval.</summary>
    struct Race
    {
        public ChebyshevVector Density, Survival;
        public double AtStart, AtEnd, Onset, FlatDensity, YoungNoise;
    }
}
