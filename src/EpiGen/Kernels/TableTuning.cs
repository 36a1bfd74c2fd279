namespace EpiGen.Kernels;

/// <summary>Every number that tunes the tables of kernels and of initial ages.</summary>
internal static class TableTuning
{
    // A survival under the first counts as 0. Past the second, a weight's edges are not worth finding.
    public const double Vanished = 1e-280, Edgeless = 1e-60;

    // Initial ages end at this survival, as their inflow is divided by it. A density under this share is nobody.
    public const double OldestSurvival = 1e30 * Vanished, Nobody = 1e-22;

    // A heavy tail is cut off after this many typical waits, and any table at this age, short of overflow.
    public const double LongestReach = 1e9, OldestAge = 1e300;

    // Ages are one within the first share. A function is read the second share to one side of where it may jump.
    public const double SameAge = 1e-15, Beside = 1e-9;

    // The rounding of a fit, and of its ages. Where that is over the last share, only a piece's mass can be right.
    public const double FitRounding = 1e-14, AgeRounding = 2e-15, AllRounding = 1e-3;

    // A wait's own survival and density agree to this share.
    public const double MassRounding = 1e-11;

    // A function that may cross 0 is measured against this share of its largest size on a piece.
    public const double DipShare = 0.01;

    // Between the nodes, a kernel and initial ages may be off by this many times what their last terms allow.
    public const double ProbeSlack = 10, InflowProbeSlack = 4;

    // A function that needs more pieces is noise. One this short, in typical waits, is taken as it is.
    public const double MostPieces = 100_000, MostInflowPieces = 20_000, ShortestPiece = 1e-100;

    // The next piece aims at this share of the longest that would pass: after a pass, after a failure, and for ages.
    public const double Safety = 0.9, SafetyAfterFailure = 0.85, InflowSafety = 0.8;

    // It changes by no more than these factors, and stretches by the last to reach a bound without a sliver.
    public const double DeepestCut = 0.1, MostGrowth = 4, Stretch = 1.1;

    // Near a singularity at age 0, and just past a flat start, a piece can be this many times its distance from 0.
    public const double BySingularity = 2, PastOnset = 1.5;

    // A flat start holds this many tolerances of its wait, or down to this share of that.
    public const double FlatShare = 1e-6, FlatLeeway = 0.01;

    // It is tested for over this share of the typical wait, and sought from the second share of that, to within the
    // third as a factor. It ends by the last share of the first edge.
    public const double FlatTest = 0.25, EarliestOnset = 1e-10, OnsetPrecision = 1.001, BeforeEdge = 0.99;

    // Weights are sampled from this many typical waits on. Their mass counts up to the second, past which samples are
    // sparse, and between samples they may be larger by the third.
    public const double YoungestSample = 1e-4, DenseRange = 100, EnvelopeSafety = 10;

    // The gaps between probes as a share of their age, in that range and outside, and from a piece's ends.
    public const double ProbeSpacing = 0.01, SparseSpacing = 0.2, Inset = 1e-3;

    // Where a survival is under the first just this share before its end, the inflow of initial ages has a pole there.
    public const double PoleSurvival = 1e-3, BeforePole = 1e-12;

    // One Gauss rule follows a decay of this many e-folds. After the second, which is 1e-100, nothing is left.
    public const double DecayPerRule = 3, WholeDecay = 230;
}
