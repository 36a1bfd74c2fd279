using static Papers.Scans;

namespace Papers;

/// <summary>Without immunity, can arbitrary latent and infectious periods destabilise the endemic state?</summary>
internal static class WithoutImmunity
{
    public static IEnumerable<Figure> Run()
    {
        // The mean infectious period is 1, so Beta is R0.
        Sojourn[] latents = [Sojourn.Exponential(50), Sojourn.Fixed(20), Sojourn.Uniform(48, 52), Sojourn.Fixed(50)];
        Table.Print(
            ["Infectious period", .. latents.Select(latent => $"Latent: {latent}")],
            ((double[])[Fixed, 1, 0.5, 0.25, 0.1]).Select(shape => (object?[])
                [NameOf(shape), .. latents.Select(latent => HopfPoints(latent, Shaped(1, shape)))]));

        // A simulation, which uses no roots, must agree.
        Figure figure = new("without-immunity", Figure.Linear("Time"), Figure.Log("Relative size of the waves in I"));
        List<object?[]> rows = [];
        foreach (double shape in (double[])[0.25, 1])
        {
            Seis model = new() { Infectious = Shaped(1, shape) };
            var endemic = model.Analyze().Endemic[0];
            var simulation = model.Start(from: endemic, disturbance: 0.001, new() { Tolerance = 1e-8 });
            figure.Line(NameOf(shape), Enumerable.Range(0, 30).Select(stretch =>
                (200.0 * stretch + 100, Enumerable.Range(200 * stretch, 200).Max(Deviation))));
            rows.Add([NameOf(shape), endemic.Stability, endemic.Roots[0].Real, endemic.Period]);

            double Deviation(int time)
            {
                simulation.AdvanceTo(time);
                return Math.Abs(simulation.State.I / endemic.State.I - 1);
            }
        }

        Table.Print(["Infectious period", "Endemic state", "Real part of the rightmost root", "Period"], rows);
        yield return figure;
    }

    static string HopfPoints(Sojourn latent, Sojourn infectious) =>
        new Seis { Latent = latent, Infectious = infectious }.HopfPoints("Beta", 1.001, 100) switch
        {
            [] => "none",
            var points => string.Join(", ", points.Select(point => $"{point:g3}")),
        };
}
