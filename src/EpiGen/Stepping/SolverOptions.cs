namespace EpiGen;

/// <summary>How closely a model is solved. The method, its steps and its memory follow by themselves.</summary>
public sealed record SolverOptions
{
    internal static SolverOptions Default { get; } = new();

    /// <summary>The relative error allowed in a step, from 1e-14 to 0.1. The default is 1e-6.</summary>
    public double Tolerance
    {
        get;
        init => field = value is >= 1e-14 and <= 0.1
            ? value
            : throw new ModelException(Text.Of($"The Tolerance is {value}, but must lie from 1e-14 to 0.1."));
    } = 1e-6;

    /// <summary>The steps that one call may take before it gives up. The default is a million.</summary>
    public long MaxSteps
    {
        get;
        init => field = value > 0
            ? value
            : throw new ModelException(Text.Of($"MaxSteps is {value}, but must be at least 1."));
    } = 1_000_000;

    /// <summary>The threads that an ensemble may use. The default is one for each core.</summary>
    public int MaxThreads
    {
        get;
        init => field = value > 0
            ? value
            : throw new ModelException(Text.Of($"MaxThreads is {value}, but must be at least 1."));
    } = int.MaxValue;
}
