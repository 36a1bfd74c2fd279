namespace EpiGen.Sojourns;

/// <summary>A user's function that defines a waiting time, as <see cref="TableBuilder"/> reads it.</summary>
internal abstract class CurveSource(string name, Func<double, double> function)
{
    /// <summary>A change of the cumulative hazard that no survival shows.</summary>
    public const double Imperceptible = 1e-18;

    Func<double, double>? fitted;

    /// <summary>The function as given, in which edges are sought.</summary>
    public DelegateFunction Given { get; } = new(function);

    /// <summary><see cref="At"/>, to be sampled.</summary>
    public DelegateFunction Fitted => new(fitted ??= At);

    /// <summary>"hazard" or "survival".</summary>
    public string Name => name;

    /// <summary>What polynomials are fitted to. It is infinite once nobody is left.</summary>
    public abstract double At(double age);

    /// <summary>Roughly the cumulative hazard per doubling of age.</summary>
    public abstract double Activity(double age);

    /// <summary>The step of the cumulative hazard at 0 or at an edge.</summary>
    public abstract double Jump(double age);

    /// <summary>Why these samples cannot be a waiting time's, or null. Those not finite are left alone.</summary>
    public abstract string? Fault(in ChebyshevSamples samples);

    /// <summary>What an error of 1 in a sample does to the cumulative hazard.</summary>
    public abstract double Leverage(double width);

    /// <summary>The error that a polynomial through the samples may have.</summary>
    public abstract double Tolerance(in ChebyshevSamples samples, double width);

    /// <summary>The hazard's coefficients, from the polynomial through the samples.</summary>
    public abstract double[] HazardPolynomial(in ChebyshevSamples samples, double width);

    public abstract double MeanHazard(in ChebyshevSamples samples, double width);

    /// <summary>The power law about one end of an interval that meets the function at a few ages.</summary>
    public abstract (double Strength, double Exponent) PowerLaw(double anchor, double far);

    /// <summary>How far a piece misses the cumulative hazard near an age, beyond the function's own rounding.</summary>
    public abstract double Mismatch(PowerPiece piece, double age);
}
