namespace EpiGen.Collocation;

/// <summary>Every number that tunes collocation, beside those of <see cref="StepControl"/>.</summary>
internal static class CollocationTuning
{
    /// <summary>The length of a step. Factors are on the length that was tried.</summary>
    public static class Lengths
    {
        // Its bounds.
        public const double First = 2; // In time scales times tolerance^(1/8). The error's constant is small.
        public const double LeastFirst = 1e-6; // Of that, after another method. Its last step may be a sliver.
        public const double ShortestShare = 1e-14; // Of the time scale. Over less, a change is lost in rounding.
        public const double ShortestTicks = 8; // In resolutions of the clock, so that the nodes still differ.
        public const double NearlyShortest = 100; // Within this factor of that, a few cuts leave the run stuck.
        public const double LeastOnLattice = 1e6; // Under this many of those, lengths seldom recur.
        public const int ShortestUntilNoise = 3; // After this many shortest in a row, roughness is rounding.
        public const int MostShortest = 500; // After this many, the run is stuck.
        public const double Escape = 2; // A shortest step's error has no order, so the next tries this much more.
        public const double LookAhead = 4; // A stuck run looks this many steps ahead for what is no number.

        // Stops.
        public const double Stretch = 1.1; // One within this factor is reached at once, which leaves no sliver.
        public const double Sliver = 0.25; // The lattice may leave no less than this share of a step before one.
        public const double Clipped = 0.99; // A step under this share of what was meant was clipped by one.
        public const double ClearHeadroom = 1.2; // With this much headroom, that is no reason to shorten the next.

        // Cuts.
        public const double DeepestCut = 0.1; // An error says little of a much shorter step.
        public const double UnsolvedCut = 0.4; // Where the equations were not solved, so that no error is known.
        public const double RepeatedCut = 0.2; // An error that survives a cut means that a singularity is near.
        public const double MildestMissCut = 0.8; // Where the nodes missed a forcing, so that they surely move.
        public const double ThrownCut = 0.5; // Where a forcing threw, which halving closes in on.

        // Growth.
        public const double LeastTrend = 0.8; // A steeper fall of the ideal length is seldom a trend.
        public const double MostTrend = 2.5; // Nor is a steeper rise.
        public const double LostGain = 1.5; // The lattice may round away growth by less than this factor.
        public const int CalmSteps = 16; // It is saved up after this many steps without a rejection.
        public const double LittleUsed = 0.1; // After a cut this early none is allowed, or events would inflate it.

        // The first to leave a cohort rise on the scale of its age. Rejections would find that slowly.
        public const double StepsPerOnset = 3; // The steps that it takes to double that age.
        public const double ShortestOnset = 0.01; // Their least length, in time scales.

        // The samples of a forcing over a whole run.
        public const int ForcingSamples = 4096; // More than one a day for ten years.
    }

    /// <summary>Solving a step's equations.</summary>
    public static class Iteration
    {
        // When an iteration ends.
        public const double SettledShare = 0.03; // A change of this many tolerances adds little to the error.
        public const double SettledRounding = 2e-15; // No change gets smaller than this.
        public const double ShareOfEnds = 0.02; // A value that crosses 0 is measured against this share of its ends.

        // Past these counts, a shorter step is cheaper than going on.
        public const int MostPasses = 30; // Of plain iteration.
        public const int MostNewtonIterations = 20; // Of Newton's method.
        public const int MostFactorings = 4; // Of its matrix.
        public const int MostShareCorrections = 30; // Of held switches.

        // Plain iteration.
        public const int CheckedPasses = 2; // Of the last step's passes. The others go unchecked, which is quicker.
        public const int FewChannels = 4; // Per compartment. With no more, skipping fluxes does not pay.
        public const double SteepestGuess = 4; // Growth of more e-folds over a step is too steep for a guess.
        public const double ShiftSpacing = 0.5; // Of the table of shifts μ, which need only be near the loss.
        public const int ShiftCount = 33; // A much larger μ would hide errors where two fast flows oppose.

        // Newton's method.
        public const double SlowRate = 0.2; // A correction over this share of the last renews the matrix.
        public const double StalledRate = 0.5; // One over this has stalled on the rounding that fast flows leave.
        public const int MostExact = 40; // Up to this many unknowns, the whole matrix is cheap.
        public const double WeakCoupling = 2; // Above that, plain iteration copes with this much coupling a step,
        public const double FastTurnover = 10; // and with what acts on a size that turns over this often in one.
    }

    /// <summary>The choice between plain iteration and Newton's method.</summary>
    public static class Stiffness
    {
        public const double StrikesToStiff = 2.5; // Failures of plain iteration. One or two may be chance.
        public const double StrikeFading = 0.9; // Each success fades them, so that rare ones do not add up.
        public const int FewestStiffSteps = 2; // The steps with Newton's method double each time from this,
        public const int MostStiffSteps = 1024; // to this, so that a stiff model seldom pays for trying.
        public const double Mild = 3; // Plain iteration has a chance where no size turns over more often in a step.
    }

    /// <summary>The error of a step.</summary>
    public static class Accuracy
    {
        public const double SteepFactor = 3; // The polynomial follows e^R well up to this, times the eighth root
        public const double SteepMargin = 20; // of this many tolerances.
        public const double SuspectLoss = 0.1; // A loss per head of more over a shortest step may hide a pole.
        public const double ClosestBalance = 1e-9; // Rounding keeps a balance or a held gap from coming closer.
        public const double NoiseMargin = 100; // Floors lie this far above the noise, which varies by step.
        public const double ResidueShare = 1e-12; // Of its peak. So few may enter within the clock's rounding.
    }

    /// <summary>The shares of switches that are held.</summary>
    public static class Holding
    {
        public const double Pull = 3; // In tolerances: the most that a share is bent to close what is left of a gap.
        public const double Roughest = 3; // In tolerances: its last terms. A small share is off by more of itself.
        public const double Steepening = 30; // A polynomial on the nodes is this much rougher in its slope.
        public const double Closed = 0.01; // A gap of this many tolerances of its terms adds nothing to the error.
        public const double LeastTerms = 0.01; // Those count as at least this share of its reach, as they may be 0.
    }
}
