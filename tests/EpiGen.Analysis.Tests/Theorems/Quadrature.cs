using MathNet.Numerics.Integration;

namespace EpiGen.Analysis.Tests.Theorems;

/// <summary>The integrals in the papers' hypotheses, computed apart from the analysis's transforms.</summary>
internal static class Quadrature
{
    /// <summary>∫ weight(a) survival(a) da over the ages from one to another.</summary>
    public static double Integral(
        this Sojourn wait, Func<double, double> weight, double from = 0, double to = double.PositiveInfinity)
    {
        List<double> edges = [0, .. Ages(wait, perDoubling: 4)];
        wait.AddEdges(edges);
        double[] cuts = [.. edges.Select(edge => Math.Clamp(edge, from, to)).Distinct().Order()];
        return cuts.Zip(cuts.Skip(1)).TakeWhile(panel => wait.Survival(panel.First) > 1e-30).Sum(panel =>
            GaussLegendreRule.Integrate(age => weight(age) * wait.Survival(age), panel.First, panel.Second, 8));
    }

    /// <summary>The mean stay, where a constant rate also takes members away.</summary>
    public static double MeanStay(this Sojourn wait, double rate) => wait.Integral(age => Math.Exp(-rate * age));

    /// <summary>A close lower bound on the mean of a falling function of the wait.</summary>
    public static double MeanAtLeast(this Sojourn wait, Func<double, double> falling)
    {
        double[] ages = [0, .. Ages(wait, perDoubling: 32)];
        return ages.Zip(ages.Skip(1), (from, to) => (wait.Survival(from) - wait.Survival(to)) * falling(to)).Sum();
    }

    static IEnumerable<double> Ages(Sojourn wait, int perDoubling) => Enumerable
        .Range(-25 * perDoubling, 40 * perDoubling).Select(step => wait.Mean * Math.Pow(2, (double)step / perDoubling));
}
