namespace EpiGen.RungeKutta;

/// <summary>Every number that tunes the explicit method, beside those of <see cref="StepControl"/>.</summary>
internal static class RungeKuttaTuning
{
    // The first step, in time scales. It is short, as a rejection in one lane holds up all eight.
    public const double FirstLength = 0.1;

    // The deepest cut of a step, which an error that is not a number also gets.
    public const double DeepestCut = 0.2;

    // A run is given up as stiff when this many steps in a row leave over that many more to take.
    public const double MostCrawling = 200, CrawlingSteps = 1000;

    // The seed of a run in which nothing is present or enters: far below whatever may come.
    public const double SeedOfNothing = 1e-20;
}
