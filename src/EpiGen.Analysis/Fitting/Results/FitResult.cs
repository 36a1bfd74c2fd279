using EpiGen.Fitting;

namespace EpiGen;

/// <summary>What a fit found. Read its <see cref="Warnings"/> before its numbers.</summary>
/// <typeparam name="TModel">The model's own class.</typeparam>
public sealed class FitResult<TModel>
    where TModel : class, IModel
{
    internal FitResult(Optimum optimum, bool wasSpared)
    {
        FitProblem problem = optimum.Problem;
        Model = (TModel)problem.ModelAt(optimum.Top.Values);
        Estimates = [.. problem.Variables.Select((_, index) => optimum.EstimateOf(index))];
        Series = [.. problem.Series.Select((_, index) => new FittedSeries(optimum, index))];
        (R0, Noise, Converged) = (optimum.R0, problem.Noise, optimum.HasConverged);
        LogLikelihood = optimum.Top.LogLikelihood;
        Aic = 2 * problem.ParameterCount - 2 * LogLikelihood;
        double start = new BoundModel(Model).Layout.StartTime;
        Warnings =
        [
            .. optimum.Top.Log.Warnings, .. EstimateWarnings.Of(optimum, Estimates, wasSpared),
            .. DataWarnings.Of(optimum, start),
        ];
    }

    /// <summary>The model with the estimates in place.</summary>
    public TModel Model { get; }

    /// <summary>The estimates, in the order asked for.</summary>
    public IReadOnlyList<Estimate> Estimates { get; }

    /// <summary>The basic reproduction number, or null where the model has none.</summary>
    public Estimate? R0 { get; }

    /// <summary>The fit to each series of observations, in the order given.</summary>
    public IReadOnlyList<FittedSeries> Series { get; }

    /// <summary>The noise that was assumed.</summary>
    public Noise Noise { get; }

    /// <summary>The full log-likelihood, constants included.</summary>
    public double LogLikelihood { get; }

    /// <summary>Akaike's information criterion, which counts the noise's parameters too. Lower is better.</summary>
    public double Aic { get; }

    /// <summary>Whether the search ended at a point that it could not improve on.</summary>
    public bool Converged { get; }

    /// <summary>Reasons to distrust the numbers, in plain words.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>One of <see cref="Estimates"/>, by name.</summary>
    public Estimate this[string name] =>
        Estimates[NameMatch.Find(name, [.. Estimates.Select(estimate => estimate.Name)], "The fit has no estimate of")];
}
