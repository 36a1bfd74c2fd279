namespace EpiGen.Transforms;

/// <summary>The density or the survival of a wait that has a formula for its transform.</summary>
internal sealed class ClosedKernel(Sojourn wait, double limit, bool isSurvival)
    : Kernel(limit, wait.Mean, wait.StandardDeviation < wait.Mean / Math.Sqrt(SharpShape) ? wait.Mean : 0)
{
    // Above this (mean / sd)² the wait has so little spread that its transform ripples like that of a fixed one.
    const double SharpShape = 12;

    public override Complex At(Complex s) => wait.Transform(s, isSurvival);

    // The survival's transform is (1 − the density's) / s.
    public override double Bound(double real, double frequency)
    {
        double density = wait.TransformBound(real, frequency);
        return isSurvival ? Math.Min(At(real), (1 + density) / double.Hypot(Math.Max(real, 0), frequency)) : density;
    }
}
