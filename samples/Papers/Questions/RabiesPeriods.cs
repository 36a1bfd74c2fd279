using static Papers.Scans;

namespace Papers;

/// <summary>How do the shapes of the latent and the rabid period move the fox density at which cycles begin?</summary>
internal static class RabiesPeriods
{
    public static IEnumerable<Figure> Run()
    {
        double[] shapes = [1, 2, 4, 16, Fixed];
        Table.Print(
            ["Latent period", .. shapes.Select(shape => $"Rabid: {NameOf(shape)}")],
            shapes.Select(latent =>
                (object?[])[NameOf(latent), .. shapes.Select(rabid => (object)Onset(latent, rabid))]));

        Figure figure = new(
            "rabies-periods",
            Figure.Linear("Latent period: sd over mean"),
            Figure.Linear("Capacity at which cycles begin", 0));
        foreach (double rabid in (double[])[0.5, 1, Fixed])
        {
            figure.Line($"Rabid: {NameOf(rabid)}", Enumerable.Range(0, 11).Select(tenths =>
                (tenths / 10.0, Onset(latent: 100.0 / (tenths * tenths), rabid))));
        }

        yield return figure;
    }

    static double Onset(double latent, double rabid) =>
        new FoxRabies { Latent = Shaped(1.0 / 13, latent), Rabid = Shaped(1.0 / 73, rabid) }
            .HopfPoints("Capacity", 1, 30).Onset();
}
