using OxyPlot;

namespace Papers;

/// <summary>Is it the convexity of the infectives' survival curve that keeps a fatal disease from cycling?</summary>
internal static class ConvexSurvival
{
    public static IEnumerable<Figure> Run()
    {
        (string Name, string IsConvex, Sojourn Period)[] periods =
        [
            ("fixed", "no", Sojourn.Fixed(1)),
            ("gamma, shape 4", "no", Sojourn.Gamma(1, 4)),
            ("gamma, shape 1.5", "no", Sojourn.Gamma(1, 1.5)),
            ("lognormal, sd 1", "no", Sojourn.LogNormal(1, 1)),
            ("survival 1 − a/2", "yes", Power(1)),
            ("survival (1 − a/4)³", "yes", Power(3)),
            ("exponential", "yes", Sojourn.Exponential(1)),
            ("gamma, shape 0.5", "yes", Sojourn.Gamma(1, 0.5)),
        ];
        double[] growths = [0.01, 0.5, 5];
        Table.Print(
            ["Period", "Convex", "q", .. growths.Select(growth => $"Growth = {growth}")],
            periods.Select(each => (object?[])
            [
                each.Name, each.IsConvex, Q(each.Period), .. growths.Select(rate => (object)Onset(each.Period, rate)),
            ]));

        Figure figure =
            new("convex-survival", Figure.Linear("q", 0.65, 1), Figure.Linear("R0 at which cycles begin", 0, 30));
        figure.Line("(2 − q)/(1 − q)", Scans.Spread(2.0 / 3, 0.97, 100).Select(q => (q, (2 - q) / (1 - q))));
        figure.Dots("gamma: not convex", Onsets([1.3, 1.5, 2, 3, 5, 10, 50], shape => Sojourn.Gamma(1, shape)));
        figure.Dots("lognormal: not convex", Onsets([0.2, 0.4, 0.5, 0.6, 0.65], sd => Sojourn.LogNormal(1, sd)),
            MarkerType.Square);
        figure.Dots("powers: convex", Onsets([1, 2, 3, 6, 10, 20], Power), MarkerType.Triangle);
        yield return figure;

        static IEnumerable<(double, double)> Onsets(double[] values, Func<double, Sojourn> family) =>
            values.Select(family).Select(period => (Q(period), Onset(period, growth: 0.01)));
    }

    // Convex for every power from 1 up, and of mean 1.
    static Sojourn Power(double power) =>
        Sojourn.FromSurvival(age => Math.Pow(1 - age / (power + 1), power), maxAge: power + 1);

    // With a capacity and a mean period of 1, Beta is R0.
    static double Onset(Sojourn period, double growth) =>
        new FatalLogistic { S = 0.99, I = 0.01, Capacity = 1, Growth = growth, Period = period }
            .HopfPoints("Beta", 2, 200).Onset();

    // 2 E[T] E[T³] / (3 E[T²]²), where E[Tⁿ] = n ∫ aⁿ⁻¹ survival(a) da.
    static double Q(Sojourn period)
    {
        const double Step = 0.005;
        return 2 * period.Mean * Moment(3) / (3 * Moment(2) * Moment(2));

        double Moment(int order) => Enumerable.Range(0, 100_000).Select(index => (index + 0.5) * Step)
            .Sum(age => order * Math.Pow(age, order - 1) * period.Survival(age) * Step);
    }
}
