namespace EpiGen.Fitting;

/// <summary>Takes the scale of each unknown from the data, so that nothing near the top depends on the guess.</summary>
internal static class SearchScales
{
    // The loss of log-likelihood at one standard error and at three.
    const double OneError = 0.5, ThreeErrors = 4.5;

    // The information on a logarithm whose standard error is a tenth.
    const double ClearOfZero = 100;

    // How many powers of ten a standard error is looked for.
    const int MaxDecades = 15;

    /// <summary>
    /// A scale is logarithmic, unless the data can hardly tell the value from 0. Then it is linear within a standard
    /// error, since on a logarithmic scale a search neither reaches 0 nor leaves it.
    /// </summary>
    public static FitProblem At(FitProblem problem, Trial trial, CancellationToken cancellation)
    {
        // A run at 0 may cost many ordinary ones, and the next climb needs these slopes anyway.
        Quadratic? local = problem.IsCostly ? Quadratic.At(problem.Around(trial), trial, null, cancellation) : null;
        return problem with { Variables = [.. problem.Variables.Select(Rescaled)] };

        SearchVariable Rescaled(SearchVariable variable, int index)
        {
            double Loss(double value) => value < variable.Min || value > variable.Max ? double.PositiveInfinity
                : trial.LogLikelihood - problem.Try(trial.Values, index, value, cancellation)?.LogLikelihood
                ?? double.PositiveInfinity;
            double value = trial.Values[index], way = value < 0 || variable.Max <= 0 ? -1 : 1;
            return (value == 0 || !(local?.Information[index, index] > ClearOfZero)) && Loss(0) < ThreeErrors
                ? variable.LinearWithin(
                    Math.Max(Math.Abs(value), Error(step => Loss(value + way * step), variable.Typical)))
                : variable.Around(value);
        }
    }

    // The step that loses as much as one standard error; or the first, where none loses anything.
    static double Error(Func<double, double> loss, double first)
    {
        bool isShort = loss(first) < OneError;
        double step = first;
        for (int decade = 0; decade < MaxDecades; decade++)
        {
            double next = isShort ? 10 * step : step / 10;
            if (loss(next) < OneError != isShort)
            {
                // The loss is about quadratic in the step.
                double within = Math.Min(step, next);
                return within * Math.Clamp(Math.Sqrt(OneError / loss(10 * within)) * 10, 1, 10);
            }

            step = next;
        }

        return isShort ? first : step;
    }
}
