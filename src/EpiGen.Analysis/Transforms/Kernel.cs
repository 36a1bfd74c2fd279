namespace EpiGen.Transforms;

/// <summary>A function K of age, known by its Laplace transform K̂(s) = ∫ K(a) exp(−sa) da.</summary>
internal abstract class Kernel(double limit, double scale, double lastSharpAge)
{
    // A shorter difference, against the kernel's own rate, would lose a slope to cancellation.
    const double LeastDifference = 1e-5;

    /// <summary>The transform is known where Re s is at least this. It is 0 for a heavy tail.</summary>
    public double Limit { get; } = limit;

    /// <summary>A typical age.</summary>
    public double Scale { get; } = scale;

    /// <summary>The last age at which K changes abruptly, or 0. The transform ripples with period 2π/this.</summary>
    public double LastSharpAge { get; } = lastSharpAge;

    public abstract Complex At(Complex s);

    /// <summary>
    /// An upper bound of |K̂(s)| where Re s ≥ <paramref name="real"/> and |Im s| ≥ <paramref name="frequency"/>.
    /// </summary>
    public abstract double Bound(double real, double frequency);

    public double At(double s) => At(new Complex(s, 0)).Real;

    /// <summary>(K̂(m) − K̂(m + λ)) / λ, the response to a change in the discount m; −K̂′(m) at λ = 0.</summary>
    public Complex Drop(double discount, Complex lambda)
    {
        // The short difference runs parallel to the imaginary axis, so it never passes the limit.
        double least = LeastDifference * Math.Max(1 / Scale, discount);
        Complex span = lambda.Magnitude < least ? new(0, least) : lambda, start = discount + (lambda - span) / 2;
        return (At(start) - At(start + span)) / span;
    }
}

/// <summary>A kernel times exp(−rate × age).</summary>
internal sealed class DiscountedKernel(Kernel inner, double rate)
    : Kernel(inner.Limit - rate, Math.Min(inner.Scale, 1 / rate), inner.LastSharpAge)
{
    public override Complex At(Complex s) => inner.At(s + rate);

    public override double Bound(double real, double frequency) => inner.Bound(real + rate, frequency);
}
