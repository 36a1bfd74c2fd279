namespace EpiGen.Collocation;

/// <summary>Every number that tunes collocation, beside those of <see cref="StepControl"/>.</summary>
internal static class CollocationTuning
{
    /// <summary>The length of a step. Factors are on the length that was tried.</summary>
    public static class Lengths
    {
        // The first step, in time scales times tolerance^(1/8). The error's constant is small, so it can exceed 1.
        public const double First = 2;

        // The shortest step, in time scales and in resolutions of the clock: the nodes must still differ.
        public const double ShortestShare = 1e-14, ShortestTicks = 8;

        // Within this factor of the shortest, a few more cuts would leave the run stuck.
        public const double NearlyShortest = 100;

        // After this many shortest steps in a row, roughness is taken as rounding; after this many, the run is stuck.
        public const int ShortestUntilNoise = 3, MostShortest = 500;

        // A shortest step says nothing of its error's order, so the next tries this much more.
        public const double Escape = 2;

        // A stop within this factor is reached at once, which leaves no sliver. Under the second, it clipped the step.
        public const double Stretch = 1.1, Clipped = 0.99;

        // A clipped step with this much headroom gives no reason to shorten the next.
        public const double ClearHeadroom = 1.2;

        // Cuts: the deepest; where the equations were not solved; and where an error survived a cut, so that it is no
        // longer of high order and a singularity is near.
        public const double DeepestCut = 0.1, UnsolvedCut = 0.4, RepeatedCut = 0.2;

        // Cuts for a forcing: the mildest where the nodes missed it, and where its code threw.
        public const double MildestMissCut = 0.8, ThrownCut = 0.5;

        // The bounds within which the trend of the ideal length is followed. Beyond them it is seldom a trend.
        public const double LeastTrend = 0.8, MostTrend = 2.5;

        // Changes within these are saved up, since a step of the same length reuses its weights for convolutions.
        public const double SteadyFrom = 0.95, SteadyTo = 1.15;

        // The first to leave a cohort rise on the scale of its age: it takes this many steps, of at least this share
        // of the time scale. Rejections would find that slowly.
        public const double StepsPerOnset = 3, ShortestOnset = 0.01;

        // A step of which less is used does not let the next grow. A row of events at one time would otherwise make
        // it so long that rounding swamps it.
        public const double LittleUsed = 0.1;

        // A run that is stuck looks this many steps ahead for what ceases to be a number.
        public const double LookAhead = 4;

        // The samples of a forcing over a whole run: more than one a day for ten years.
        public const int ForcingSamples = 4096;
    }

    /// <summary>Solving a step's equations.</summary>
    public static class Iteration
    {
        // An iteration ends at a change of this many tolerances, or at rounding. It then adds little to the error.
        public const double SettledShare = 0.03, SettledRounding = 2e-15;

        // A change is measured against the value, and this share of the step's ends, for a value that crosses 0.
        public const double ShareOfEnds = 0.02;

        // Past these counts, a shorter step is cheaper than going on.
        public const int MostPasses = 30, MostNewtonIterations = 20, MostFactorings = 4, MostShareCorrections = 30;

        // A step needs about as many passes as the last did. All but this many go unchecked, which is quicker.
        public const int CheckedPasses = 2;

        // With no more channels per compartment, skipping fluxes saves less than the last full pass costs.
        public const int FewChannels = 4;

        // Growth of more e-folds than this over a step is too steep to serve as a guess.
        public const double SteepestGuess = 4;

        // The table of shifts μ. A much larger μ would make corrections small even far from the solution, where two
        // fast flows oppose.
        public const double ShiftSpacing = 0.5;
        public const int ShiftCount = 33;

        // Newton's matrix is renewed where a correction is over the first share of the last. Over the second it has
        // stalled, as fast flows leave rounding in the slow directions.
        public const double SlowRate = 0.2, StalledRate = 0.5;

        // Up to this many unknowns, the matrix is exact. Above, couplings that add up to the second over a step are
        // left to plain iteration, as is what acts on a compartment that turns over more often than the third.
        public const int MostExact = 40;
        public const double WeakCoupling = 2, FastTurnover = 10;
    }

    /// <summary>The choice between plain iteration and Newton's method.</summary>
    public static class Stiffness
    {
        // Each failure of plain iteration is a strike, and each success fades them. This many mean stiffness.
        public const double StrikesToStiff = 2.5, StrikeFading = 0.9;

        // The steps with Newton's method. They double each time, so that a stiff model seldom pays for trying.
        public const int ShortestStay = 2, LongestStay = 1024;

        // Plain iteration is tried again only where no compartment turns over more often than this in a step.
        public const double Mild = 3;
    }

    /// <summary>The error of a step.</summary>
    public static class Accuracy
    {
        // The polynomial follows e^R well within the tolerance up to R = SteepFactor · (SteepMargin · tolerance)^(1/8).
        public const double SteepFactor = 3, SteepMargin = 20;

        // A loss per head of more than this over a shortest step may hide a pole, so the flows are balanced.
        public const double SuspectLoss = 0.1;

        // A balance or a held gap comes no closer than this share, whatever the tolerance.
        public const double ClosestBalance = 1e-9;

        // Floors lie this far above the noise that they accept, as it varies from step to step.
        public const double NoiseMargin = 100;

        // A timed compartment under this share of its peak may hold only those who entered within the clock's rounding.
        public const double ResidueShare = 1e-12;
    }

    /// <summary>The shares of switches that are held.</summary>
    public static class Holding
    {
        // The most by which a share is bent to close what is left of a gap, in tolerances.
        public const double Pull = 3;

        // By about this factor, a polynomial on the nodes is rougher in its slope than in its values.
        public const double Steepening = 30;

        // A gap is closed at this many tolerances of its terms, which count as at least this share of its reach.
        public const double Closed = 0.01, LeastTerms = 0.01;
    }
}
