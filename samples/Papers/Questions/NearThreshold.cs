namespace Papers;

/// <summary>Is the endemic state of a slow fatal disease stable near R0 = 1 when contacts saturate?</summary>
internal static class NearThreshold
{
    const double Capacity = 1000;

    public static IEnumerable<Figure> Run()
    {
        Random random = new(1990);
        var outcomes = Enumerable.Range(0, 300).Select(_ => AtThreshold(
                mu: Draw(0.002, 0.1), competition: Draw(0.02, 0.5) / Capacity, crowding: Draw(1, 1000) * Capacity,
                half: Draw(0.001, 10) * Capacity, Sojourn.Gamma(Draw(0.5, 20), Draw(0.05, 5))))
            .CountBy(model => (Criterion: Predict(model), Found: Examine(model)));
        Table.Print(
            ["The criterion says", "The analysis finds", "Models"],
            outcomes.OrderBy(outcome => outcome.Key)
                .Select(outcome => (object?[])[outcome.Key.Criterion, outcome.Key.Found, outcome.Value]));

        Figure figure = new("near-threshold", Figure.Linear("R0", 0.85, 1.3), Figure.Linear("Infected", 0));
        foreach ((int color, double half) in ((double[])[2000, 500, 200, 50]).Index())
        {
            FatalLongPeriod model =
                AtThreshold(mu: 0.02, competition: 0.0002, crowding: 1e9, half, Sojourn.Gamma(2, 0.1));
            var branches = model.Bifurcate("Lambda", 0.85 * model.Lambda, 1.3 * model.Lambda, new() { Attractors = 0 })
                .Branches.Where(branch => !branch.IsDiseaseFree);
            figure.Line($"Half = {half}", Without(Stability.Unstable), isDashed: false, color);
            figure.Line(null, Without(Stability.Stable), isDashed: true, color);

            IEnumerable<(double, double)> Without(Stability other) => branches.SelectMany(branch => branch.Points
                .Select(point => (point.Value / model.Lambda, point.Stability == other ? double.NaN : point.Infected))
                .Append((double.NaN, double.NaN)));
        }

        yield return figure;

        double Draw(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
    }

    static FatalLongPeriod AtThreshold(double mu, double competition, double crowding, double half, Sojourn period)
    {
        FatalLongPeriod model = new()
        {
            S = Capacity,
            I = 0,
            Birth = (mu + competition * Capacity) * (1 + Capacity / crowding),
            Crowding = crowding,
            Mu = mu,
            Competition = competition,
            Half = half,
            Period = period,
        };
        return model.With("Lambda", model.Lambda / model.Analyze().R0!.Value);
    }

    // To first order in I, the branch leaves R0 = 1 to the right exactly when (β + B′)(s + K T D′) < β + D′.
    static string Predict(FatalLongPeriod model)
    {
        double beta = model.Lambda / (model.Half + Capacity), saturation = Capacity / (model.Half + Capacity);
        double birthSlope = -model.Birth / model.Crowding / Math.Pow(1 + Capacity / model.Crowding, 2);
        double relief = Capacity * model.Analyze().GenerationTime!.Value * model.Competition;
        return (beta + birthSlope) * (saturation + relief) < beta + model.Competition ? "forward" : "backward";
    }

    // The endemic state nearest to the disease-free one, on whichever side of the threshold it lies.
    static string Examine(FatalLongPeriod model) => ((double[])[1 + 1e-6, 1 - 1e-6])
        .SelectMany(r0 =>
            model.With("Lambda", r0 * model.Lambda).Analyze().Endemic.Select(state => (R0: r0, State: state)))
        .MaxBy(found => found.State.State.S) is { State: { } nearest } found
            ? $"{(found.R0 > 1 ? "forward" : "backward")}, {nearest.Stability.ToString().ToLowerInvariant()}"
            : "no endemic state";
}
