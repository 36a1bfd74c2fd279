namespace EpiGen.Taylor;

/// <summary>Every number that tunes Taylor series.</summary>
internal static class TaylorTuning
{
    // The degree. Most of an order's work is linear, so it lies well above the optimum for products.
    public const double LeastDegree = 9; // At a tolerance of 1.
    public const double DegreesPerDigit = 1.6; // More for each digit, which keeps the number of steps about level.

    // The length of a step.
    public const double LastTerms = 0.03; // In tolerances. With more, the check at its end often cuts it.
    public const double MostGrowth = 10; // It outgrows its unit by no more, where the last terms say nothing.
    public const double SteepestFall = 8; // In e-folds. No series follows a decay much further.
    public const double MostError = 0.03; // In tolerances, from the rates at its end. In a decay, errors have one sign.
    public const double MostDefect = 10; // A flux this many off between the ends has a feature that was missed.
    public const double MostFluxError = 2; // In tolerances, at the end. What a row sums is closer.
    public const double LeastMoved = 1e-15; // Of the seed. Less in a step is followed only through the sizes.
    public const double ClearGap = 10; // A gap that keeps this many of its errors from 0 needs no better polynomial.
    public const double InSight = 1e-200; // Sizes above this need no watch for underflow.

    // Euler's mean.
    public const double LastOfMean = 0.01; // Its last term, in tolerances. Those left out add about as much again.
    public const double Rung = 1.2; // Between the lengths at which that is checked. All must pass, lest one by chance.
    public const int Rungs = 5; // Further on, what is left of a fast decay grows in the mean too.

    // Cuts, which need no new series.
    public const double Safety = 0.9; // A cut aims at this share of what would pass.
    public const double DeepestCut = 0.25; // An error says little of a much shorter step.
    public const int MostCuts = 6; // More mean rounding or a singularity.

    // When to give up.
    public const int MostChannels = 6; // Per compartment. With more, collocation gains by not storing fluxes.
    public const double Shortest = 1e-7; // A step under this share of the time so far nears a singularity.
    public const double Crawl = 0.03; // A step in which no size changes by this share is short by stiffness.
    public const int MostCrawling = 6; // So many in a row are no chance, and an implicit method is quicker.
    public const double StepsLeft = 200; // With fewer to go a lane goes on, as its run would start again.

    // Lanes.
    public const double SeedOfNothing = 1e-20; // The seed where nothing is present or enters: below what may come.
    public const int WidestInLanes = 2000; // Wider rows would not stay in the cache.

    /// <summary>Terms come in fours, as <see cref="Horner"/> wants.</summary>
    public static int DegreeFor(double tolerance) =>
        4 * (int)Math.Round((LeastDegree + 1 - DegreesPerDigit * Math.Log10(tolerance)) / 4) - 1;
}
