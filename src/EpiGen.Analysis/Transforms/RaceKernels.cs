namespace EpiGen.Transforms;

/// <summary>The kernels of a race, without its exponential waits. Tables are checked before they are used.</summary>
internal static class RaceKernels
{
    // Sound tables are right to about 1e-13, and those of a wait from a noisy function to about 1e-9.
    const double Tolerance = 1e-7;

    // The check is made at the waits' own pace, and this factor to each side, for the young ages and for the tail.
    const double CheckSpan = 1e3;

    /// <summary>The survival, and then the density of leaving by each runner.</summary>
    /// <exception cref="ComputationException">The tables lose or invent individuals, or miss the mean.</exception>
    public static Kernel[] Of(Race race)
    {
        if (race.Runners is [{ TransformLimit: double limit } only])
        {
            return [new ClosedKernel(only, limit, isSurvival: true), new ClosedKernel(only, limit, isSurvival: false)];
        }

        var outline = AgeOutline.Of(race);
        Kernel[] kernels =
            [.. Enumerable.Range(-1, race.Runners.Length + 1).Select(runner => Tabulate(race, outline, runner))];
        double error = Error(race, kernels);
        return error <= Tolerance ? kernels : throw new ComputationException(
            $"The transform of {string.Join(" against ", race.Runners)} fails its check of mass and mean, "
            + Text.Of($"by {error:G2}. Use a less extreme wait, such as a fixed one for one with next to no spread."));
    }

    static TabulatedKernel Tabulate(Race race, AgeOutline outline, int runner)
    {
        Sojourn own = runner < 0 ? default : race.Runners[runner];
        Func<double, double> rivals = age => race.Survival(age, runner);
        Func<double, double> function = runner < 0 ? rivals : age => own.ContinuousDensity(age) * rivals(age);
        (double Age, double Mass)[] atoms =
            runner < 0 ? [] : [.. own.Atoms.Select(atom => (atom.Age, atom.Mass * rivals(atom.Age)))];
        var extent = KernelExtent.Of(function, outline, race.IsHeavy);
        KernelPiece[] pieces = KernelTabulator.Build(function, extent, outline.Cuts, runner < 0 ? null : (own, rivals));
        double lastAtom = atoms.Select(atom => atom.Age).DefaultIfEmpty().Max();
        return new(pieces, atoms, extent with { Limit = Math.Max(extent.Limit, -KernelExtent.MostExponent / lastAtom) },
            outline.Sharpness(outline.End));
    }

    // Everyone has either left or not, which for transforms reads s P̂(s) + Σ f̂(s) = 1. And P̂(0) is the mean.
    static double Error(Race race, Kernel[] kernels)
    {
        double scale = race.Runners.Min(runner => runner.Scale), mean = kernels[0].At(0.0);
        double error = ((double[])[1 / CheckSpan / scale, 1 / scale, CheckSpan / scale])
            .Max(s => Math.Abs(s * kernels[0].At(s) + kernels.Skip(1).Sum(exit => exit.At(s)) - 1) is >= 0 and var gap
                ? gap
                : double.PositiveInfinity);
        return race is { IsFinite: true, Runners: [var only] } && !double.IsPositiveInfinity(mean)
            ? Math.Max(error, Math.Abs(mean / only.Mean - 1))
            : error;
    }
}
