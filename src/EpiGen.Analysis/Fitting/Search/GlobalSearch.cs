namespace EpiGen.Fitting;

/// <summary>
/// Finds the peaks of the likelihood by rounds of local searches from seeded starts. One round is enough where the
/// searches agree on a fit that leaves only noise. Otherwise the rounds go on until they stop gaining.
/// </summary>
internal sealed class GlobalSearch(FitProblem problem, CancellationToken cancellation)
{
    // Ends a search that keeps gaining a little.
    const int MaxRounds = 8;

    // Rounds without a gain before giving up (one more for a peak found only once), and the same for a plain misfit.
    const int Patience = 1, PatienceWithMisfit = 3;

    // Peaks this close in log-likelihood count as one.
    const double SameHeight = 0.1;

    // Further from the guess than this, in powers of ten, the first round's draws are too thin to trust a majority.
    const double NearGuess = 2;

    // In log-likelihood. These climbs only choose among peaks, and the best is refined afterwards.
    const double GuidePrecision = 1e-2, PeakPrecision = 1e-4;

    /// <summary>Whether one search was taken to be enough, although the caller did not ask for that.</summary>
    public bool WasSpared { get; private set; }

    /// <summary>The end of each search, that from the guess first.</summary>
    public Trial[] Run(FitOptions options, Action<double> progress)
    {
        if (problem.IsCostly && options.GivenStarts is null && FromGuessAlone() is { } only)
        {
            WasSpared = true;
            progress(1);
            return [only];
        }

        int starts = options.Starts;
        List<Trial> peaks = [];
        FitProblem current = problem;
        for (int round = 0, idle = 0; round < MaxRounds; round++)
        {
            Trial? before = peaks.MaxBy(peak => peak.LogLikelihood);

            // How many rounds there will be is not known, so each takes half of what is left.
            peaks.AddRange(ParallelWork.Run(
                starts,
                index => Search(current, round, index, before, new(round * starts + index)),
                share => progress(1 - Math.Pow(0.5, round + share)),
                cancellation).OfType<Trial>());

            Trial? best = peaks.MaxBy(peak => peak.LogLikelihood);
            idle = best?.LogLikelihood - before?.LogLikelihood < SameHeight || best is null ? idle + 1 : 0;
            if (best is null ? idle > Patience : starts == 1 || IsSettled(best, peaks, idle))
            {
                break;
            }

            // A dull guess takes few steps, and must not rule out a lively truth.
            long steps = Math.Max(best?.Log.Steps ?? 0, problem.ObservationCount * (round + 1L));
            current = problem.Allowing(steps);
        }

        return peaks.Count > 0 ? [.. peaks] : throw Unrunnable();
    }

    // No peak is much higher than one that leaves only Poisson noise. An estimated k or σ would hide a misfit.
    Trial? FromGuessAlone()
    {
        FitProblem guide = problem with { IsLogarithmic = true };
        SeriesNoise poisson = new(Noise.Poisson, double.PositiveInfinity);
        return problem.Noise != Noise.Normal
            && Climb(problem, guide, guide.Try(problem.Guess, cancellation)) is { } peak
            && problem.DecadesFromGuess(peak) < NearGuess
            && !MisfitsOf(peak, poisson).Any(misfit => misfit.IsOverdispersed || misfit.HasPattern || misfit.IsPlain)
            ? peak
            : null;
    }

    Misfit[] MisfitsOf(Trial trial, SeriesNoise? scatter = null) =>
        [.. problem.Series.Select((_, index) => Misfit.Of(problem, trial, index, scatter))];

    bool IsSettled(Trial best, List<Trial> peaks, int idle)
    {
        Misfit[] misfits = MisfitsOf(best);
        int agreeing = peaks.Count(peak => peak.LogLikelihood > best.LogLikelihood - SameHeight);
        bool isTrusted = agreeing == peaks.Count
            || (problem.DecadesFromGuess(best) < NearGuess && !misfits.Any(misfit => misfit.IsOverdispersed));
        return idle >= (misfits.Any(misfit => misfit.IsPlain) ? PatienceWithMisfit
            : agreeing == 1 ? Patience + 1
            : isTrusted && !misfits.Any(misfit => misfit.HasPattern) ? 0
            : Patience);
    }

    // The first search of a round goes on from the guess or the best so far, and the second looks for the right scales
    // from there. The others start from draws, and half of all climb the logarithmic likelihood first.
    Trial? Search(FitProblem exact, int round, int index, Trial? best, Random random)
    {
        FitProblem guide = index % 2 == 1 ? exact with { IsLogarithmic = true } : exact;
        StartPicker picker = new(guide, random, cancellation);
        double[] centre = best is null || index % 4 == 3 ? problem.Guess : best.Values;
        if (index > 1 || picker.Try(centre) is null)
        {
            picker.Draw(centre, decades: 1 + index / 2 % 3);
        }

        if (index == 1 || (round > 0 && index % 4 != 2))
        {
            picker.MoveEach(centre);
        }

        return Climb(exact, guide, picker.Best);
    }

    Trial? Climb(FitProblem exact, FitProblem guide, Trial? picked)
    {
        Trial? start = guide.IsLogarithmic && picked is not null
            ? exact.Judge(Ascend(guide, picked, rounds: 1, precision: GuidePrecision))
            : picked;
        return start is null ? null : Ascend(exact, start, rounds: 2, precision: PeakPrecision);
    }

    Trial Ascend(FitProblem guide, Trial start, int rounds, double precision) =>
        new LocalSearch(guide.Around(start), cancellation) { Precision = precision }.From(start, rounds, isNear: false);

    Exception Unrunnable()
    {
        string message =
            $"The model could not be held against the data at any of the values tried. {problem.GuessFailure?.Message}";
        return problem.GuessFailure is ModelException ? new ModelException(message) : new ComputationException(message);
    }
}
