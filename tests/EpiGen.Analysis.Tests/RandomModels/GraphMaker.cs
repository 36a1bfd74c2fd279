namespace EpiGen.Analysis.Tests.RandomModels;

/// <summary>Draws a graph from a seed. In another unit of time or of people, a seed gives the same model.</summary>
internal sealed class GraphMaker(int seed, double day = 1, double person = 1)
{
    readonly Random random = new(seed);
    int count, edged;

    public enum WaitKinds
    {
        Any,
        Exponential,
        Erlang,
    }

    /// <summary>Times to read a run at, which no jump falls on.</summary>
    public double[] Times => [.. Enumerable.Range(1, 12).Select(row => row * 5.0123 * day)];

    public double Until => Times[^1];

    /// <summary>The stages of each wait, where they are Erlang.</summary>
    public List<int> Stages { get; } = [];

    /// <summary>A third of all graphs are smooth, and half of those have no memory.</summary>
    public Graph Any() => (seed % 6) switch
    {
        0 => Smooth(WaitKinds.Exponential),
        1 => Smooth(WaitKinds.Any),
        2 => Switched(WaitKinds.Exponential),
        _ => Switched(WaitKinds.Any),
    };

    public SmoothGraph Smooth(WaitKinds kinds) => Fill(new SmoothGraph(), kinds);

    public SwitchedGraph Switched(WaitKinds kinds)
    {
        SwitchedGraph graph = Fill(new SwitchedGraph(), kinds);
        return graph with
        {
            // Infection enters what the lockdown reads, so the threshold can hold.
            Gauge = [.. graph.Entry.Select(share => share > 0 || Chance(0.3) ? 1.0 : 0)],
            Limit = Chance(0.7) ? Between(0.02, 0.4) * graph.Population : double.PositiveInfinity,
            Remaining = Chance(0.2) ? 0 : random.NextDouble(),
            Doses = Each(0.15, () => Between(0.003, 0.1) * graph.Population / day),
            Reserve = Chance(0.5) ? 0 : Between(0.01, 0.5) * graph.Population,
            Treated = Each(0.2, () => Between(0.01, 0.5) / day),
            Capacity = Chance(0.5) ? Between(0.01, 0.5) * graph.Population : double.PositiveInfinity,
            Reached = Each(0.1, () => Between(0.01, 1)),
            Day = 60 * random.NextDouble() * day,
            Width = Between(0.001, 5) * day,
            Days = [.. Enumerable.Range(0, random.Next(4)).Select(_ => 60 * random.NextDouble() * day)],
            Seeded = Each(0.3, () => Between(1e-6, 1) / count),
            Culled = Each(0.3, () => Chance(0.2) ? 1 : random.NextDouble()),
        };
    }

    TGraph Fill<TGraph>(TGraph empty, WaitKinds kinds)
        where TGraph : Graph
    {
        count = random.Next(3, 7);
        double population = Between(1, 1e7) * person;
        double[] entry = Each(0.2, random.NextDouble), start = Each(0.3, () => Between(1e-7, 0.05) * population);
        (entry[0], start[0]) = (1, Between(1e-7, 0.05) * population);
        double[,] rates = new double[count, count];
        for (int arrow = random.Next(count + 1); arrow > 0; arrow--)
        {
            rates[random.Next(count), random.Next(count)] = Between(0.01, 3) / day;
        }

        Sojourn[] waits = [.. Enumerable.Range(0, count).Select(_ => Wait(kinds))];
        return (TGraph)((Graph)empty with
        {
            Node = Axis.Of(count),
            Population = population,
            S = population - start.Sum(),
            X = start,
            Entry = [.. entry.Select(share => share / entry.Sum())],
            Infectivity = Each(0.6, () => Between(0.05, 1.5) / day),
            Season = Chance(0.3) ? random.NextDouble() : 0,
            Year = Between(3, 365) * day,
            Return = Each(0.3, () => Between(0.003, 0.5) / day),
            ToNext = Each(0.8, () => 0.6 * random.NextDouble()),
            ToSecond = Each(0.4, () => 0.3 * random.NextDouble()),
            Rates = rates,
            Waits = waits,
            Rivals = [.. waits.Select(_ => Chance(0.2) && kinds != WaitKinds.Erlang ? Wait(kinds) : Sojourn.Never)],
        });
    }

    Sojourn Wait(WaitKinds kinds)
    {
        double mean = (Chance(0.8) ? Between(1, 30) : Between(0.03, 3000)) * day, place = random.NextDouble();
        double shape = Chance(0.8) ? Between(0.7, 10) : Between(0.3, 3000), unit = day;
        if (kinds == WaitKinds.Erlang)
        {
            Stages.Add(random.Next(1, 7));
            return Sojourn.Gamma(mean, Stages[^1]);
        }

        // The last four families have edges. More than two such waits make thousands of stops, and a slow test.
        int family = kinds == WaitKinds.Exponential ? 0 : random.Next(edged < 2 ? 9 : 5);
        edged += family >= 5 ? 1 : 0;
        return family switch
        {
            0 => Sojourn.Exponential(mean),
            1 => Sojourn.FromSurvival(age => Math.Pow(1 + age / mean, -2.5)),
            2 => Sojourn.Gamma(mean, shape),
            3 => Sojourn.LogNormal(mean, mean / shape),
            4 => Sojourn.Weibull(mean, Math.Min(shape, 100)),
            5 => Sojourn.Uniform(0.99 * place * mean, mean),
            6 => Sojourn.Histogram([0, mean * (0.1 + 0.8 * place), mean, 2.3 * mean], [shape, 3, 1]),
            7 => Sojourn.FromHazard(age => age < mean * place ? 0.2 / mean : 2 / mean, maxAge: 2 * mean + unit),
            _ => Sojourn.Fixed(mean + unit),
        };
    }

    bool Chance(double share) => random.NextDouble() < share;

    /// <summary>Evenly in the logarithm.</summary>
    double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    double[] Each(double share, Func<double> draw) =>
        [.. Enumerable.Range(0, count).Select(_ => Chance(share) ? draw() : 0)];
}
