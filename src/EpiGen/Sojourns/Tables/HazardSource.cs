namespace EpiGen.Sojourns;

/// <summary>A hazard function, which is fitted as it is.</summary>
internal sealed class HazardSource(Func<double, double> hazard) : CurveSource("hazard", hazard)
{
    // What the rounding of a user's formula may add to a hazard, as a share of it.
    const double Slack = 1e-14;

    // The relative error of a fit: well above that rounding, and below any tolerance of a run.
    const double Accuracy = 1e-13;

    // A smaller exponent is that of a simple pole, but for rounding.
    const double PoleRounding = 2e-15;

    // A power law is read at the middle of a piece and at this share of it: far apart, yet clear of the pole.
    const double InnerShare = 1.0 / 64;

    public override double At(double age) => Given.At(age);

    public override double Activity(double age) => age * At(age);

    public override double Jump(double age) => 0;

    public override string? Fault(in ChebyshevSamples samples)
    {
        if (!(samples.Least < -Slack * samples.Greatest))
        {
            return null;
        }

        int node = 0;
        while (samples[node] >= 0)
        {
            node++;
        }

        return Text.Of($"is {samples[node]:G6} at age {samples.Node(node):G6}, but a hazard cannot be negative");
    }

    public override double Leverage(double width) => width;

    public override double Tolerance(in ChebyshevSamples samples, double width) =>
        Accuracy * samples.Magnitude + samples.NodeNoise + Imperceptible / width;

    public override double[] HazardPolynomial(in ChebyshevSamples samples, double width) =>
        samples.Powers(negligible: ChebyshevSamples.Rounding * samples.Magnitude);

    public override double MeanHazard(in ChebyshevSamples samples, double width) => samples.Average();

    public override (double Strength, double Exponent) PowerLaw(double anchor, double far)
    {
        double outer = double.Lerp(anchor, far, 0.5), inner = double.Lerp(anchor, far, InnerShare);
        double outerShare = (outer - anchor) / (far - anchor), innerShare = (inner - anchor) / (far - anchor);
        double exponent = 1 + Math.Log(At(outer) / At(inner)) / Math.Log(outerShare / innerShare);

        exponent = Math.Abs(exponent) < PoleRounding ? 0 : exponent;
        return (At(outer) * Math.Abs(outer - anchor) / Math.Pow(outerShare, exponent), exponent);
    }

    public override double Mismatch(PowerPiece piece, double age) =>
        Math.Abs((piece.Hazard(age) - At(age)) * (age - piece.Anchor))
            - Slack * At(age) * Math.Abs(age - piece.Anchor);
}
