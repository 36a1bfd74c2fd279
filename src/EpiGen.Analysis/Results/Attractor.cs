namespace EpiGen;

/// <summary>What a run does in the end.</summary>
public enum AttractorKind
{
    /// <summary>
    /// It was still changing when the run had to stop, or a trough was too deep to follow; the minimum is then 0.
    /// </summary>
    NotSettled,

    /// <summary>It comes to rest at another equilibrium.</summary>
    Steady,

    /// <summary>It repeats itself.</summary>
    Cycle,

    /// <summary>It keeps its range, but shows no period of up to 16 waves: chaos, or two frequencies at once.</summary>
    Aperiodic,

    /// <summary>The infection vanishes, with its hosts or without, and cannot come back.</summary>
    DiesOut,
}

/// <summary>Where a run goes from beside an equilibrium that has an unstable pair of roots.</summary>
public sealed record Attractor
{
    internal Attractor(double value, AttractorKind kind, double minimum, double maximum) =>
        (Value, Kind, Minimum, Maximum) = (value, kind, minimum, maximum);

    /// <summary>The parameter.</summary>
    public double Value { get; }

    /// <summary>What it does.</summary>
    public AttractorKind Kind { get; }

    /// <summary>The least number infected, late in the run.</summary>
    public double Minimum { get; }

    /// <summary>The greatest number infected, late in the run.</summary>
    public double Maximum { get; }

    /// <summary>A cycle's period.</summary>
    public double? Period { get; internal init; }

    /// <summary>A cycle's number of peaks. It doubles where the period does.</summary>
    public int? PeaksPerPeriod { get; internal init; }
}
