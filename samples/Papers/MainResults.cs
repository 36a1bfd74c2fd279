using static Papers.Scans;

namespace Papers;

/// <summary>A figure for the main result of each paper.</summary>
internal static class MainResults
{
    public static IEnumerable<Figure> Run() => [Brauer(), BrauerLongPeriod(), Iannelli(), Esteva(), Thieme()];

    // With the same mean period, and so the same R0 and endemic state, the shape alone decides stability.
    static Figure Brauer() => LeadingRoots("brauer", [1, 4, Fixed], Spread(1.01, 12, 30), (shape, r0) =>
        new FatalLogistic { Beta = r0 / 1000, Period = Shaped(1, shape) }.Analyze().Endemic[0].Roots[0].Real);

    static Figure BrauerLongPeriod() =>
        LeadingRoots("brauer-long-period", [1, 4, Fixed], Spread(1.01, 25, 30), (shape, r0) =>
        {
            double perContact = new FatalLongPeriod { Lambda = 1, Period = Shaped(2, shape) }.Analyze().R0!.Value;
            FatalLongPeriod model = new() { Lambda = r0 / perContact, Period = Shaped(2, shape) };
            return model.Analyze().Endemic[0].Roots[0].Real;
        });

    // Infectiousness is confined to an early window of the period.
    static Figure Iannelli() => LeadingRoots("iannelli", [1, 4, Fixed], Spread(1.01, 12, 30), (shape, r0) =>
    {
        InfectionAgeSis model = new() { Period = Shaped(1, shape) };
        return model.With("Contact", model.Contact * r0 / model.Analyze().R0!.Value).Analyze().Endemic[0].Roots[0].Real;
    });

    static Figure LeadingRoots(string name, double[] shapes, double[] r0s, Func<double, double, double> realPart)
    {
        Figure figure = new(name, Figure.Linear("R0", 1), Figure.Linear("Real part of the rightmost root"));
        figure.Level(0);
        foreach (double shape in shapes)
        {
            figure.Line(NameOf(shape), r0s.Select(r0 => (r0, realPart(shape, r0))));
        }

        return figure;
    }

    static Figure Esteva()
    {
        Figure figure = new("esteva", Figure.Linear("R0", 1, 4), Figure.Linear("Radius at the endemic state", 0));
        double[] factors = Spread(0.05, 10, 300);
        figure.Level(1);
        figure.Line("Sis", Radii(factor => new Sis { Mu = 0.2 * factor }.Analyze()));
        figure.Line("Gonorrhoea",
            Radii(factor => new Gonorrhoea { Alpha = [factor, 1.2 * factor, 1.5 * factor] }.Analyze()));
        figure.Line("StagedSeirs", Radii(factor =>
            new StagedSeirs { Beta = [0.6 * factor, 0.3 * factor, 0.1 * factor] }.Analyze()));
        figure.Line("Dengue", Radii(factor => new Dengue { Beta = 0.75 * factor }.Analyze()));
        return figure;

        IEnumerable<(double, double)> Radii<TState>(Func<double, ModelAnalysis<TState>> analyze)
            where TState : struct, EpiGen.Contract.IModelState<TState> => factors.Select(analyze)
            .Where(analysis => analysis.R0 is > 1 and < 4.1)
            .Select(analysis => (analysis.R0!.Value, analysis.EndemicRadius!.Value));
    }

    static Figure Thieme()
    {
        Figure figure = new("thieme", Figure.Log("Mean length of immunity (days)", 1, 1000), Figure.Linear("Margin"));
        figure.Level(0);
        foreach (double shape in (double[])[1, 4, 16, Fixed])
        {
            figure.Line(NameOf(shape), Spread(1, 1000, 30).Select(mean =>
            {
                CyclicSirs model = new() { Gamma = 0.5, Immunity = Shaped(mean, shape) };
                return (mean, model.Analyze().Certificate!.Margin!.Value);
            }));
        }

        return figure;
    }
}
