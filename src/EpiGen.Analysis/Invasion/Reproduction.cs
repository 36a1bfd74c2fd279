namespace EpiGen;

/// <summary>The basic reproduction number alone, for callers that need it at many parameter values.</summary>
internal static class Reproduction
{
    // A larger array gets one elasticity, for all its elements moving together.
    const int MaxElements = 12;

    // Steps in ln p. A state that a switch holds has the error of a run, which a longer step outweighs.
    const double Step = 1e-4;
    const double StepWithSwitches = 1e-3;

    // Rough steps stray from the path by some percent, so an R0 that they give to this share does not depend on it.
    const double Same = 1e-9;

    // Later decimals of an elasticity are the error of its differences.
    const int Decimals = 7;

    /// <summary>R0 with the clock held at the start, or null where the model has none.</summary>
    public static double? Find(IModel model, KernelStore? kernels = null, CancellationToken cancellation = default) =>
        Find(model, kernels, mayRun: true, cancellation, out _);

    /// <summary>The same, with a clause that says why there is none.</summary>
    public static double? Find(
        IModel model, KernelStore? kernels, bool mayRun, CancellationToken cancellation, out string? reason)
    {
        SteadyModel steady = new(model, kernels);
        reason = NextGeneration.NoInfections;
        return steady.Infections.Length > 0
            && DiseaseFreeState.Find(steady, cancellation, out reason, mayRun) is { State: var state }
            && NextGeneration.Of(Linearisation.At(steady, state)).Matrix(out reason) is { } matrix
            ? Eigenvalues.Radius(matrix)
            : null;
    }

    /// <summary>d ln R0 / d ln p for each parameter p that can be set, a sojourn by its mean.</summary>
    public static IReadOnlyDictionary<string, double> Elasticities(
        IModel model, double r0, Action<double>? progress, CancellationToken cancellation)
    {
        OrderedDictionary<string, double> elasticities = [];
        KernelStore kernels = new();
        ModelLayout layout = new BoundModel(model).Layout;
        ModelShape shape = layout.Shape;
        (string Name, Func<double, IModel> Scaled)[] scalings = r0 > 0
            ? [.. shape.MembersOf(MemberKind.Parameter).Where(member => shape.Member(member).IsSettable)
                .SelectMany(member => Scalings(model, shape, member)).Where(scaling => KeepsAxes(scaling.Item2))]
            : [];
        bool needsRuns = scalings.Length > 0 && !(Math.Abs(At(model, mayRun: false) - r0 ?? r0) < Same * r0);
        double step = needsRuns && layout.Switches.Count > 0 ? StepWithSwitches : Step;
        foreach ((int index, (string name, Func<double, IModel> scaled)) in scalings.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Invoke((double)index / scalings.Length);
            if (Elasticity(factor => At(scaled(factor), needsRuns), r0, step) is double elasticity)
            {
                elasticities[name] = Math.Round(elasticity, Decimals) + 0.0;
            }
        }

        return elasticities;

        // The size of an axis moves in whole steps, and has no slope.
        bool KeepsAxes(Func<double, IModel> scaled) => ((double[])[-StepWithSwitches, StepWithSwitches]).All(shift =>
            Attempt.OrNull(() => new BoundModel(scaled(Math.Exp(shift)))) is not { } bound
            || bound.Layout.Shape.FirstDifferentAxis(shape) < 0);

        double? At(IModel instance, bool mayRun) => Find(instance, kernels, mayRun, cancellation, out _);
    }

    static IEnumerable<(string, Func<double, IModel>)> Scalings(IModel model, ModelShape shape, int member)
    {
        object? value = model.GetValue(member);
        string name = shape.Member(member).Name, part = value is Sojourn or Sojourn[]? ".Mean" : "";
        if (value is Array array && (array.Length > MaxElements || shape.Member(member).Axes.Count == 0))
        {
            return [(name + part, factor => model.WithValue(member, Scale(array, factor)))];
        }

        return Enumerable.Range(0, value is Series ? 0 : shape.CountOf(member)).Select(element => (
            shape.NameOf(member, element) + part,
            (Func<double, IModel>)(factor => model.WithValue(member, Scale(value!, factor, element)))));
    }

    // One element, or all of them.
    static object Scale(object value, double factor, int only = -1)
    {
        if (value is not Array array)
        {
            return value is Sojourn wait ? wait.WithParameter("Mean", wait.Mean * factor) : (double)value * factor;
        }

        var scaled = (Array)array.Clone();
        foreach (int element in only < 0 ? Enumerable.Range(0, array.Length) : [only])
        {
            int[] place = array.Rank == 1 ? [element] : [element / array.GetLength(1), element % array.GetLength(1)];
            scaled.SetValue(Scale(array.GetValue(place)!, factor), place);
        }

        return scaled;
    }

    // By central differences, or by one-sided ones at a bound.
    static double? Elasticity(Func<double, double?> r0At, double r0, double step)
    {
        (double? up, double? down) = (Change(step), Change(-step));
        return ((up - down) ?? (4 * up - (up is null ? null : Change(2 * step)))
            ?? (Change(-2 * step) - 4 * down)) / (2 * step);

        double? Change(double shift) =>
            Attempt.OrNull(() => r0At(Math.Exp(shift))) is > 0 and double changed ? Math.Log(changed / r0) : null;
    }
}
