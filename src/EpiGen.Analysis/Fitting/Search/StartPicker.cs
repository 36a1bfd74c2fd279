namespace EpiGen.Fitting;

/// <summary>Picks a start for a climb. Its values lie far apart, so they cross level ground that stops one.</summary>
internal sealed class StartPicker(FitProblem problem, Random random, CancellationToken cancellation)
{
    // Together these cost about as many runs as one climb.
    const int DrawsPerUnknown = 12;

    // Each power of ten from the guess costs a candidate this much log-likelihood, so none wanders over level ground.
    const double CostOfDecade = 0.1;

    // Candidates that differ by less log-likelihood are on level ground.
    const double Level = 0.01;

    // These take a power of ten down to about 1%, the width of a peak in a rate of growth.
    const int Halvings = 8;

    readonly Candidates candidates = new(problem, random);

    /// <summary>The best trial so far.</summary>
    public Trial? Best { get; private set; }

    public Trial? Try(double[] values) => Keep(problem.Try(values, cancellation));

    /// <summary>Tries all unknowns at once, within so many powers of ten of a centre.</summary>
    public void Draw(double[] centre, double decades)
    {
        for (int draw = 0; draw < DrawsPerUnknown * centre.Length; draw++)
        {
            Try(candidates.Draw(centre, decades));
        }
    }

    /// <summary>Moves one unknown at a time over its whole range, from the best so far or else from a centre.</summary>
    public void MoveEach(double[] centre)
    {
        int[] order = [.. Enumerable.Range(0, centre.Length)];
        random.Shuffle(order);
        foreach (int index in order)
        {
            (Trial? from, double[] values) = (Best, Best?.Values ?? centre);
            foreach ((double[] line, bool leadsAway) in candidates.Lines(problem.Variables[index], values[index]))
            {
                Walk(values, index, line, leadsAway ? from : null, leadsAway);
            }
        }
    }

    void Walk(double[] values, int index, double[] line, Trial? last, bool leadsAway)
    {
        bool hasVaried = false;
        foreach (Trial? trial in line.Select(value => Keep(problem.Try(values, index, value, cancellation))))
        {
            if (leadsAway && last is not null && trial is not null)
            {
                Balance(index, last, trial);
            }

            // Where the ground has varied and is level again, nothing lies further out.
            bool isLevel = trial == last || Math.Abs(trial?.LogLikelihood - last?.LogLikelihood ?? 1) < Level;
            if (leadsAway && isLevel && hasVaried)
            {
                return;
            }

            (last, hasVaried) = (trial, hasVaried || !isLevel);
        }
    }

    // Between a curve that is too low and one that is too high lies one of the data's size, however narrow its peak.
    void Balance(int index, Trial first, Trial second)
    {
        bool isFirstLow = IsTooLow(first);
        if (isFirstLow == IsTooLow(second))
        {
            return;
        }

        Bisection size = new(first.Values[index], second.Values[index], width: 0);
        for (int halving = 0; halving < Halvings; halving++)
        {
            if (Keep(problem.Try(first.Values, index, size.Middle, cancellation)) is not { } trial)
            {
                return;
            }

            size.Narrow(IsTooLow(trial) == isFirstLow);
        }
    }

    bool IsTooLow(Trial trial) => problem.Series
        .SelectMany((series, index) => series.Values.Zip(trial.Means[index], trial.Noises[index].Residual)).Sum() > 0;

    Trial? Keep(Trial? trial)
    {
        Best = Merit(trial) > Merit(Best) ? trial : Best;
        return trial;
    }

    double Merit(Trial? trial) =>
        trial is null ? double.NegativeInfinity : trial.LogLikelihood - CostOfDecade * problem.DecadesFromGuess(trial);
}
