namespace EpiGen.Numerics;

/// <summary>What a run has cost since its start. Unlike a time, these repeat exactly, so tests can hold them.</summary>
internal sealed class WorkCounts
{
    /// <summary>Steps that were accepted, and tries that were not.</summary>
    public long Steps, Rejections;

    /// <summary>Evaluations on eight lanes, values of a kernel, and Gauss rules of the past against a kernel.</summary>
    public long RightHandSides, KernelSamples, Overlaps;

    public void Clear() => Steps = Rejections = RightHandSides = KernelSamples = Overlaps = 0;
}
