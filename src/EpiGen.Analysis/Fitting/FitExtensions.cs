using EpiGen.Fitting;

namespace EpiGen;

/// <summary>Fits models to data.</summary>
public static class FitExtensions
{
    /// <summary>
    /// Finds the values of greatest likelihood, with 95% profile-likelihood intervals. The result is repeatable.
    /// </summary>
    /// <param name="model">The first guess, and the value of all that is not estimated.</param>
    /// <param name="observations">One or more series of data.</param>
    /// <param name="estimate">The numbers to estimate.</param>
    /// <param name="options">The noise, and how to search.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <exception cref="ModelException">A name, a range, a value or the noise does not suit the model.</exception>
    /// <exception cref="ComputationException">The model could not be simulated at any of the values tried.</exception>
    public static FitResult<TModel> Fit<TModel>(
        this TModel model,
        IReadOnlyList<Observations> observations,
        IReadOnlyList<Unknown> estimate,
        FitOptions? options = null,
        CancellationToken cancellationToken = default)
        where TModel : class, IModel
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(observations);
        ArgumentNullException.ThrowIfNull(estimate);
        options ??= new();
        FitProblem problem = new(model, observations, estimate, options, cancellationToken);

        // The search and the intervals take about the same time.
        GlobalSearch search = new(problem, cancellationToken);
        Trial[] peaks = search.Run(options, share => Report(share / 2));
        Optimum optimum = Optimum.Among(problem, peaks, share => Report((1 + share) / 2), cancellationToken);
        return new(optimum, search.WasSpared);

        void Report(double share) => options.Progress?.Invoke(share);
    }
}
