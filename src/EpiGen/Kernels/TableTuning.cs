namespace EpiGen.Kernels;

/// <summary>Every number that tunes the tables of kernels, their matrices, and initial ages.</summary>
internal static class TableTuning
{
    // Ages and sizes that count as none.
    public const double Vanished = 1e-280; // A survival under this is 0, well before products of it underflow.
    public const double Edgeless = 1e-60; // Past this survival, a weight's edges are not worth finding.
    public const double OldestSurvival = 1e30 * Vanished; // Initial ages end here, as their inflow is divided by it.
    public const double Nobody = 1e-22; // A density of initial ages under this share of the largest is not followed.
    public const double LongestReach = 1e9; // In typical waits. A heavy tail has to be cut off somewhere.
    public const double OldestAge = 1e300; // Any table ends here, short of overflow.

    // Rounding.
    public const double SameAge = 1e-15; // Ages within this share differ only by it.
    public const double Beside = 1e-9; // A function is read this share of the age to one side of where it may jump.
    public const double FitRounding = 1e-14; // That of a fit, as a share of its largest value.
    public const double AgeRounding = 2e-15; // That of the ages at its nodes.
    public const double AllRounding = 1e-3; // Where the two come to this, only a piece's mass can be right.
    public const double MassRounding = 1e-11; // A wait's own survival and density agree no closer.
    public const double YoungAge = 1e-3; // Under this share of a wait, a density may carry that of its older values.

    // The error of a piece.
    public const double DipShare = 0.01; // What may cross 0 is measured against this share of its largest size.
    public const double ProbeSlack = 10; // Between the nodes, the fits of a kernel and the survival each add error.
    public const double InflowProbeSlack = 4; // There, initial ages may be off by this many times their last terms.
    public const double MostPieces = 100_000; // A kernel that needs more is noise.
    public const double MostInflowPieces = 20_000; // So are initial ages that need more than this.
    public const int MostMeasured = 2000; // A kernel that needs more is too rough to merge the past under.
    public const double ShortestPiece = 1e-100; // In typical waits. It is taken as it is, to get past a pole.

    // The length of the next piece. A failed fit is wasted, so each aims short of the longest that would pass.
    public const double Safety = 0.9; // The aim after a fit that passed.
    public const double SafetyAfterFailure = 0.85; // The aim after one that failed.
    public const double InflowSafety = 0.8; // The aim for initial ages, whose lower degree predicts less.
    public const double DeepestCut = 0.1; // An error says little of a piece much shorter than this share.
    public const double MostGrowth = 4; // Nor of one longer than this factor.
    public const double Stretch = 1.1; // A bound within this factor is reached at once, which leaves no sliver.
    public const double BySingularity = 2; // Near a pole at age 0, a piece can be this many times its distance from it.
    public const double PastOnset = 1.5; // Past a flat start, the density changes on the scale of the age.

    // A flat start, on which a density that no polynomial follows is held constant.
    public const double FlatShare = 1e-6; // It holds this many tolerances of its wait, so its shape cannot matter.
    public const double FlatLeeway = 0.01; // The search for its end stops once it holds over this share of that.
    public const double OnsetPrecision = 1.001; // Or once the bounds of that search are within this factor.
    public const double FlatTest = 0.25; // The share of the typical wait on which a polynomial is tried first.
    public const double EarliestOnset = 1e-10; // The shortest flat start, as a share of that: next to no time.
    public const double BeforeEdge = 0.99; // It ends by this share of the first edge, so as not to cover it.

    // Samples of a model's functions of age.
    public const double YoungestSample = 1e-4; // In typical waits. A weight has little mass before it.
    public const double DenseRange = 100; // Samples are dense within this factor of the typical wait, where mass lies.
    public const double ProbeSpacing = 0.01; // Their gap there, as a share of the age: the narrowest bump that is seen.
    public const double SparseSpacing = 0.2; // Their gap elsewhere.
    public const double Inset = 1e-3; // They keep up to this share of a piece from its ends, where it may jump.
    public const double EnvelopeSafety = 10; // Between them, a weight may be larger by this factor.

    // A survival that runs down to 0, which gives the inflow of initial ages a pole.
    public const double BeforePole = 1e-12; // The inflow ends this share of the age before it.
    public const double PoleSurvival = 1e-3; // A survival under this there runs down, and does not jump.

    // Matrices for pieces of the past. A page is 16 kB, and its index takes up to 6 kB more.
    public const int PagesOfTable = 288; // What one table may keep,
    public const int PagesOfRun = 1152; // and all of a run together.
    public const int PassingShare = 4; // Those for one step take one page more for this many.
    public const int FewestPages = 4; // With less room, a matrix would be gone before it was used again.
    public const int SharedBy = 3; // From this many histories on, a matrix pays within one step.
    public const double LongestLag = 64; // In steps. Longer lags are too many to keep, and seldom recur.
    public const double LongestOddLag = 16; // The same where the lengths and the lag are not in powers of two.
    public const double LongestLagOfRow = 512; // The same at an instant, in lengths of the piece.
    public const double Faint = 1e-18; // Under this share of the survival at a piece's near end, all is its rounding.

    // A loss per head within a convolution, in e-folds.
    public const double DecayPerRule = 3; // One Gauss rule follows this much to within rounding.
    public const double WholeDecay = 230; // This leaves 1e-100, which is nothing.
}
