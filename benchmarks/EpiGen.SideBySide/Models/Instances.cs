namespace EpiGen.SideBySide;

/// <summary>The parameters of the workloads.</summary>
internal static class Instances
{
    const double Population = 1_000_000, DailyContacts = 12, DailyMigration = 0.01;

    static int distributionsMade;

    public static Seir SeirWithExponentialSojourns =>
        new() { Latent = Sojourn.Exponential(mean: 4), Infectious = Sojourn.Exponential(mean: 5) };

    /// <summary>As swept_beta in seir.hpp.</summary>
    public static Seir[] ContactSweep =>
        [.. Enumerable.Range(0, 64).Select(index => new Seir { Beta = 0.35 + 0.4 * (index * 13 % 64) / 63 })];

    /// <summary>The instance for each day, as daily_beta in seir.hpp. No day has the rate of the day before.</summary>
    public static Seir[] DailyChanges =>
        [.. Enumerable.Range(0, DailyRun.Days).Select(day => new Seir { Beta = 0.3 + 0.04 * (day * 7 % 10) })];

    /// <summary>The same sets as in seir.hpp: a grid, in an order in which neighbours differ.</summary>
    public static ExponentialSeir[] Ensemble =>
    [
        .. Enumerable.Range(0, 512).Select(index =>
            new ExponentialSeir { Beta = 0.35 + 0.4 * (index * 13 % 32) / 31, Latent = 3 + 2.0 * (index / 32) / 15 }),
    ];

    public static Seir[] EnsembleWithSojourns =>
    [
        .. Ensemble.Select(set => new Seir
        {
            Beta = set.Beta,
            Latent = Sojourn.Exponential(set.Latent),
            Infectious = Sojourn.Exponential(set.Infectious),
        }),
    ];

    /// <summary>
    /// Distributions that this process has not seen, so that no cache of any size can serve them. They differ only in
    /// their last digits, so one reference solution serves them all.
    /// </summary>
    public static Seir SeirWithNewDistributions()
    {
        double nudge = 1 + ++distributionsMade * 1e-15;
        return new()
        {
            Latent = Sojourn.LogNormal(mean: 4 * nudge, sd: 2 / nudge),
            Infectious = Sojourn.Gamma(mean: 5 * nudge, shape: 2.5 * nudge),
            ReportingDelay = Sojourn.Gamma(mean: 7 * nudge, shape: 3.3 * nudge),
        };
    }

    public static AgeGroups AgeGroups(int ages, bool isExponential = false) => new()
    {
        Latent = isExponential ? Sojourn.Exponential(mean: 4) : new AgeGroups().Latent,
        Infectious = isExponential ? Sojourn.Exponential(mean: 5) : new AgeGroups().Infectious,
        Age = Axis.Of(ages),
        S = [.. Enumerable.Repeat(Population / ages, ages)],
        E = [10, .. new double[ages - 1]],
        I = new double[ages],
        R = new double[ages],
        Dead = new double[ages],
        Fatality = [.. Enumerable.Range(1, ages).Select(age => 0.06 * age / ages)],
        Contacts = Mixing(ages, DailyContacts),
    };

    public static Regions Regions(int ages, int regions) => new()
    {
        Age = Axis.Of(ages),
        Region = Axis.Of(regions),
        S = Matrix(ages, regions, (_, _) => Population / ages),
        I = Matrix(ages, regions, (age, region) => age + region == 0 ? 10 : 0),
        R = new double[ages, regions],
        Contacts = Mixing(ages, DailyContacts),
        Travel = Mixing(regions, DailyMigration),
    };

    // No entry is zero, near groups mix most, and each row has the same total at any size.
    static double[,] Mixing(int groups, double total)
    {
        double Nearness(int from, int to) => 1 / (1 + 10.0 * Math.Abs(from - to) / groups);
        double[] sums =
            [.. Enumerable.Range(0, groups).Select(from => Enumerable.Range(0, groups).Sum(to => Nearness(from, to)))];
        return Matrix(groups, groups, (from, to) => total * Nearness(from, to) / sums[from]);
    }

    public static double[,] Matrix(int rows, int columns, Func<int, int, double> entry)
    {
        double[,] matrix = new double[rows, columns];
        for (int cell = 0; cell < matrix.Length; cell++)
        {
            (int row, int column) = Math.DivRem(cell, columns);
            matrix[row, column] = entry(row, column);
        }

        return matrix;
    }
}
