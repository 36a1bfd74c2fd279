namespace EpiGen.Bifurcations;

/// <summary>
/// Runs a model from beside an unstable equilibrium, in ever longer stretches, until its waves repeat. A wave lasts
/// from one upward crossing of the mean of ln(infected) to the next, and is known by the integral of the squared
/// distance from that mean, which sampling hardly disturbs.
/// </summary>
internal sealed class AttractorRun
{
    const int RowsPerWave = 40;
    const int MaxWavesPerPeriod = 16;

    // The shortest stretch, in waves: enough to show a doubled period three times.
    const int LeastWaves = 12;

    // A run whose waves are so violent that they take more steps than this, on average, is cut short.
    const int StepsPerWave = 40;

    // The first disturbance is large, since a cycle grows slowly from a small one.
    const double FirstDisturbance = 0.3, LeastDisturbance = 1e-5;

    // Shares, above the error of a run: a smaller range is rest, and waves that differ by less repeat.
    const double RestingRange = 1e-5, SameWave = 1e-3;

    // Fewer waves than this may lack a period only because they have not settled.
    const int AperiodicWaves = 60;

    // A cycle is measured on this many rows a wave. A peak must stand this share of its range clear of the run's error.
    const int FineRows = 1000;
    const double LeastPeak = 1e-3;

    // Shares of a difference between waves: a smaller change leaves it as it is, and no lag may get within the second.
    const double Slight = 0.01, NearRepeat = 0.02;

    // Each half of a run that keeps its range spans this share of the whole.
    const double KeptRange = 0.8;

    readonly SteadyModel model;
    readonly RunDriver driver;
    readonly int[] measured;
    readonly CancellationToken cancellation;

    AttractorRun(BranchSample sample, ScanOptions options, CancellationToken cancellation)
    {
        (driver, this.cancellation) = (new(sample.Instance, options.Solver), cancellation);
        measured = sample.Snapshot.Measured;
        model = new(sample.Instance);
        for (double share = FirstDisturbance; ; share /= 10)
        {
            try
            {
                driver.Restart(sample.Instance, Disturbance.Apply(model, sample.Snapshot, share));
                return;
            }
            catch (ModelException) when (share > LeastDisturbance)
            {
                // Too few susceptibles are left to supply so large a disturbance.
            }
        }
    }

    /// <summary>Null if the run fails.</summary>
    public static Attractor? Find(
        BranchSample sample, double value, ScanOptions options, CancellationToken cancellation) =>
        Attempt.OrNull(() => new AttractorRun(sample, options, cancellation)
            .Follow(value, sample.Pairs.MaxBy(root => root.Real), options.MaxWaves));

    // Each wave's start, in rows, and its size.
    static (double[] Starts, double[] Sizes) Waves(double[] values)
    {
        double[] logs = Array.ConvertAll(values, value => Math.Log(Math.Max(value, double.Epsilon)));
        double level = logs.Average();
        List<double> starts = [], sizes = [];
        for (int row = 1; row < logs.Length; row++)
        {
            if (logs[row - 1] < level && logs[row] >= level)
            {
                starts.Add(row - (logs[row] - level) / (logs[row] - logs[row - 1]));
                sizes.Add(0);
            }

            if (sizes.Count > 0)
            {
                sizes[^1] += (logs[row] - level) * (logs[row] - level);
            }
        }

        return ([.. starts], [.. sizes.SkipLast(1)]);
    }

    static double Spread(double[] sizes) => sizes.Max() - sizes.Min();

    // An alternation that is dying away must not pass for a doubled period, so it has to hold its size as well.
    static int? Repeat(double[] sizes, double tolerance) =>
        Enumerable.Range(1, Math.Min(MaxWavesPerPeriod, sizes.Length / 3)).Where(waves =>
        {
            double spread = Enumerable.Range(0, waves)
                .Max(phase => Spread([.. sizes.Where((_, wave) => wave % waves == phase)]));
            return spread <= tolerance * sizes.Max() && (waves == 1 || spread <= Slight * Gap(sizes, waves));
        }).FirstOrNull();

    // How far the waves are from repeating with any shorter period that divides this one.
    static double Gap(double[] sizes, int waves) =>
        Enumerable.Range(1, waves - 1).Where(shorter => waves % shorter == 0)
            .Min(shorter => Enumerable.Range(1, waves).Max(back => Math.Abs(sizes[^back] - sizes[^(back + shorter)])));

    static bool IsStationary(double[] sizes)
    {
        (double[] early, double[] late) = (sizes[..(sizes.Length / 2)], sizes[(sizes.Length / 2)..]);
        double spread = Spread(sizes);
        return sizes.Length >= AperiodicWaves && spread > Slight * sizes.Max()
            && Math.Min(Spread(early), Spread(late)) > KeptRange * spread
            && Enumerable.Range(1, MaxWavesPerPeriod).All(lag =>
                late.Zip(late.Skip(lag)).Max(pair => Math.Abs(pair.First - pair.Second)) > NearRepeat * spread);
    }

    Attractor Follow(double value, Complex root, int maxWaves)
    {
        double wave = 2 * Math.PI / root.Imaginary, interval = wave / RowsPerWave;
        double highest = 0;
        for (int done = 0, count = LeastWaves; ; count = Math.Max(LeastWaves, done / 2))
        {
            double[] values = Record(count * wave, interval);
            (double[] starts, double[] sizes) = Waves(values);
            (double least, double most) = (values.Min(), values.Max());
            highest = Math.Max(highest, most);
            bool isLost = driver.Warnings.Count > 0;
            if (!isLost && values[^1] <= Aftermath.Gone * highest && HasDiedOut())
            {
                return new(value, AttractorKind.DiesOut, 0, 0);
            }

            if (isLost || least == 0)
            {
                // A trough has passed below all that the solver can follow.
                return new(value, AttractorKind.NotSettled, 0, highest);
            }

            if (most - least <= RestingRange * most)
            {
                bool hasLeft = root.Real * done * wave > 1;
                return new(value, hasLeft ? AttractorKind.Steady : AttractorKind.NotSettled, least, most);
            }

            // Near a Hopf point a wave changes slowly, and so a small change promises less.
            if (Repeat(sizes, SameWave * Math.Max(1 - Math.Exp(-root.Real * count * wave), Slight)) is int waves)
            {
                int repeats = sizes.Length / waves;
                return Measure(value, (starts[repeats * waves] - starts[0]) * interval / repeats, waves);
            }

            if ((done += count) >= maxWaves || driver.Steps > (long)StepsPerWave * maxWaves)
            {
                bool isAperiodic = sizes.Length > 3 && IsStationary(sizes);
                return new(value, isAperiodic ? AttractorKind.Aperiodic : AttractorKind.NotSettled, least, most);
            }
        }
    }

    // A deep trough looks the same, so the few who are left must be unable to grow where the rest settle.
    bool HasDiedOut()
    {
        double[] state = Aftermath.Survivors(model, driver.Slots().ToArray());
        Array.ForEach(measured, stock => state[stock] = 0);
        if (RestingState.From(model, state, hasInitialAges: false, cancellation, out _) is not { } rest
            || measured.Any(stock => rest.State[stock] > 0) || Aftermath.Returns(model, rest, cancellation))
        {
            return false;
        }

        // The same holds for a population that has sunk to nothing.
        bool isPeopled = model.HasInfected && model.Structure.Active.Members().Any(stock => rest.State[stock] > 0);
        return isPeopled || Spectrum.Of(Linearisation.At(model, rest.State).Parts(), 0, cancellation)
            is { Stability: not Stability.Unstable };
    }

    Attractor Measure(double value, double period, int waves)
    {
        int rows = FineRows * waves;
        double[] values = Record(2 * period, period / rows);
        (double least, double most) = (values[1..(rows + 1)].Min(), values[1..(rows + 1)].Max());
        IEnumerable<double> cycle = values.Skip(Array.IndexOf(values, least, 1)).Take(rows + 1);
        int peaks = RunRows.PeakEnds(cycle, noise: LeastPeak * (most - least)).Count();
        return new(value, AttractorKind.Cycle, least, most) { Period = period, PeaksPerPeriod = peaks };
    }

    double[] Record(double span, double interval)
    {
        double start = driver.Time;
        double[] values = new double[(int)Math.Round(span / interval) + 1];
        for (int row = 0; row < values.Length; row++)
        {
            driver.AdvanceTo(start + row * interval, cancellation);
            foreach (int compartment in measured)
            {
                values[row] += driver.Compartments[compartment];
            }
        }

        return values;
    }
}
