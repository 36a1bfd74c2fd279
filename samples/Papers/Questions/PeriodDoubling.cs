namespace Papers;

/// <summary>Do the cycles of a fatal disease with a fixed period double and turn chaotic as contacts grow?</summary>
internal static class PeriodDoubling
{
    public static IEnumerable<Figure> Run()
    {
        Figure figure = new("period-doubling", Figure.Linear("R0", 0), Figure.Log("Period of the cycle", 1, 1000));
        List<object?[]> rows = [];
        foreach ((double growth, double highest) in new[] { (0.1, 7), (0.5, 15), (2, 30), (5, 45), (20, 80) })
        {
            // With a capacity and a period of 1, Beta is R0.
            FatalLogistic model = new() { S = 0.99, I = 0.01, Capacity = 1, Growth = growth };
            var scan = model.Bifurcate("Beta", 3, highest, new() { Attractors = 16 });
            Attractor[] cycles = [.. scan.Attractors.Where(attractor => attractor.Kind == AttractorKind.Cycle)];
            figure.Dots($"Growth = {growth}", cycles.Select(cycle => (cycle.Value, cycle.Period!.Value)));
            rows.Add(
            [
                growth, $"{scan.Points[0].Value:g4} to {highest}", scan.Points.Count,
                $"{cycles.Length} of {scan.Attractors.Count}",
                cycles.Max(cycle => cycle.PeaksPerPeriod), $"{cycles.Min(cycle => cycle.Minimum):0e0}",
            ]);
        }

        Table.Print(
            ["Growth", "R0", "Hopf points", "Runs that end on a cycle", "Most peaks per period", "Deepest trough"],
            rows);
        yield return figure;
    }
}
