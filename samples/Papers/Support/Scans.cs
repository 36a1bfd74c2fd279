using EpiGen.Contract;

namespace Papers;

internal static class Scans
{
    /// <summary>The shape that stands for a fixed wait.</summary>
    public const double Fixed = double.PositiveInfinity;

    /// <summary>The Hopf points along a parameter, in increasing order.</summary>
    public static double[] HopfPoints<TModel, TState, TRun>(
        this IModel<TModel, TState, TRun> model, string parameter, double from, double to)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        var scan = model.Bifurcate(parameter, from, to, new() { Attractors = 0 });
        return scan.IsComplete
            ? [.. scan.Points.Where(point => point.Kind == BifurcationKind.Hopf).Select(point => point.Value)]
            : throw new InvalidOperationException($"A scan is incomplete. {string.Join(" ", scan.Notes)}");
    }

    /// <summary>The least Hopf point, or NaN if there is none.</summary>
    public static double Onset(this double[] hopfPoints) => hopfPoints.FirstOrDefault(double.NaN);

    /// <summary>Numbers whose logarithms are evenly spaced.</summary>
    public static double[] Spread(double from, double to, int count) =>
        [.. Enumerable.Range(0, count).Select(index => from * Math.Pow(to / from, index / (count - 1.0)))];

    /// <summary>A gamma wait, or its fixed limit.</summary>
    public static Sojourn Shaped(double mean, double shape) =>
        shape == Fixed ? Sojourn.Fixed(mean) : Sojourn.Gamma(mean, shape);

    public static string NameOf(double shape) => shape switch
    {
        Fixed => "fixed",
        1 => "exponential",
        _ => $"gamma, shape {shape}",
    };
}
