using EpiGen.Bifurcations;

namespace EpiGen;

/// <summary>The analysis of any model over a range of its parameters.</summary>
public static class BifurcationExtensions
{
    /// <summary>Follows every equilibrium along one parameter, with its transcritical, fold and Hopf points.</summary>
    /// <param name="model">The model, which gives the other parameters.</param>
    /// <param name="parameter">
    /// Such as <c>Beta</c>, <c>Alpha[core]</c>, <c>Period.Mean</c> or <c>Period.Shape</c>.
    /// </param>
    /// <param name="from">Its least value.</param>
    /// <param name="to">Its greatest.</param>
    /// <param name="options">How much work goes into the attractors past Hopf points.</param>
    /// <param name="cancellationToken">Stops the scan.</param>
    /// <exception cref="ModelException">The name or the range is bad, or the model depends on the clock.</exception>
    public static BifurcationScan<TState> Bifurcate<TModel, TState, TRun>(
        this IModel<TModel, TState, TRun> model,
        string parameter,
        double from,
        double to,
        ScanOptions? options = null,
        CancellationToken cancellationToken = default)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun> =>
            Scanner.Run<TState>(model, new(parameter, from, to), options ?? new(), cancellationToken);

    /// <summary>Maps stability over two parameters, with the threshold, fold and Hopf curves.</summary>
    /// <param name="model">The model, which gives the other parameters.</param>
    /// <param name="x">The first parameter.</param>
    /// <param name="y">The second.</param>
    /// <param name="lines">The number of values of each. Each line of the grid costs one scan.</param>
    /// <param name="cancellationToken">Stops the scans.</param>
    /// <exception cref="ModelException">A name or a range is bad, or the model depends on the clock.</exception>
    public static StabilityMap MapStability(
        this IModel model, ParameterRange x, ParameterRange y, int lines = Mapper.DefaultLines,
        CancellationToken cancellationToken = default) =>
        Mapper.Run(model, x, y, (lines, lines), null, cancellationToken);
}
