namespace EpiGen;

/// <summary>Sizes beyond which a request is refused. Each is well above real use and fits a 512 MB heap.</summary>
internal static class Limits
{
    public const int AxisSize = 100_000;

    public const int FitUnknowns = 100;

    public const int FitStarts = 10_000;

    /// <summary>Compartments, flows and intermediate values of one model, counted element by element.</summary>
    public const int Terms = 1_000_000;

    /// <summary>Compartments in which age matters, and delays, counted element by element.</summary>
    public const int Histories = 30_000;

    public const int OutputRows = 10_000_000;

    /// <summary>Rows times columns of one result.</summary>
    public const int OutputValues = 25_000_000;

    /// <summary>Runs of one sweep, over all its shards.</summary>
    public const int SweepRuns = 100_000_000;

    /// <summary>Columns in a row of a sweep.</summary>
    public const int SweepColumns = 100_000;

    /// <summary>Steps and cohorts that a run remembers at one time, over all its compartments and delays.</summary>
    public const int HistoryPieces = 500_000;
}
