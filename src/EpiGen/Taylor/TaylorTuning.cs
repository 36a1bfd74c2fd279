namespace EpiGen.Taylor;

/// <summary>Every number that tunes Taylor series.</summary>
internal static class TaylorTuning
{
    // The degree is the first plus the second for each digit of the tolerance. Most of an order's work is linear, so
    // this is well above the optimum for products alone.
    public const double LeastDegree = 5, DegreesPerDigit = 1.6;

    // A step aims its last terms at this many tolerances. Those left out are smaller still.
    public const double LastTerms = 0.3;

    // Its error, as the rates at its end show it, may be this many tolerances. Between its ends they may be off by the
    // second, which only a feature that the series has not seen exceeds.
    public const double MostError = 0.15, MostDefect = 30;

    // A step that fails those tests is cut to this share of what would pass, and by no more than the second.
    public const double Safety = 0.9, DeepestCut = 0.25;

    // A cut needs no new series, but more than this many mean rounding or a singularity.
    public const int MostCuts = 6;

    // The most by which a step outgrows the unit of its series, where the last terms say nothing.
    public const double MostGrowth = 10;

    // A step under this share of the time so far nears a singularity, which collocation follows and explains.
    public const double Shortest = 1e-7;

    // Steps are short by stiffness, or at an equilibrium, if no size changes by this share in this many in a row.
    public const double Crawl = 0.03;
    public const int MostCrawling = 6;

    // A gap needs no accurate polynomial while it keeps this many of its errors away from 0.
    public const double ClearGap = 10;

    // A lane that crawls is given up only with more than this many steps to go, as its run then starts again.
    public const double StepsLeft = 200;

    // The seed of a lane in which nothing is present or enters: far below whatever may come.
    public const double SeedOfNothing = 1e-20;

    // Wider rows in lanes would not stay in the cache.
    public const int WidestInLanes = 2000;

    public static int DegreeFor(double tolerance) =>
        2 * (int)Math.Round((LeastDegree - DegreesPerDigit * Math.Log10(tolerance)) / 2);
}
