namespace EpiGen.Sojourns;

/// <summary>A survival function. Its cumulative hazard, −ln survival, is fitted and then differentiated.</summary>
internal sealed class SurvivalSource(Func<double, double> survival) : CurveSource("survival", survival)
{
    // What the rounding of a user's formula may add to a survival.
    const double Slack = 1e-9;

    // Just above underflow, below which a survival has too few digits for its logarithm.
    const double Nobody = 1e-305;

    // A smaller step of the cumulative hazard is rounding, not an atom.
    const double LeastJump = 1e-13;

    // A step is measured across a narrow gap and a wide one: up to these ages at 0, and over this share of any other.
    const double NarrowAtZero = 1e-300, WideAtZero = 1e-100, WideGap = 1e-14;

    // It keeps this share of its size across the narrow gap, which a steep slope does not.
    const double Abrupt = 0.9;

    // A fit may miss by this many roundings; and a smaller exponent is that of a simple pole, but for rounding.
    const double Roundings = 8, PoleRounding = 1e-13;

    public override double At(double age) => Given.At(age) switch
    {
        (< -Slack or > 1 + Slack) and double value => throw new ModelException(
            Text.Of($"The survival function is {value:G6} at age {age:G6}, but must be from 0 to 1.")
            + (value < 0 ? " If the wait ends where it reaches 0, give that age as maxAge." : "")),
        < Nobody => double.PositiveInfinity,
        double value => -Math.Log(value),
    };

    public override double Activity(double age) => At(age) - At(age / 2);

    public override double Jump(double age)
    {
        double narrow = age == 0 ? At(NarrowAtZero) : At(Math.BitIncrement(age)) - At(Math.BitDecrement(age));
        double wide = age == 0 ? At(WideAtZero) : At(age * (1 + WideGap)) - At(age * (1 - WideGap));
        return narrow < -Slack && Given.At(age) > Slack
            ? throw new ModelException(
                Text.Of($"The survival function steps up at age {age:G6}, but it must never rise."))
            : narrow > LeastJump && narrow >= Abrupt * wide ? narrow : 0;
    }

    public override string? Fault(in ChebyshevSamples samples)
    {
        for (int node = 1; node < ChebyshevSamples.Count; node++)
        {
            if (samples[node] < samples[node - 1] && Math.Exp(-samples[node]) > Math.Exp(-samples[node - 1]) + Slack)
            {
                return Text.Of($"rises between ages {samples.Node(node - 1):G6} and {samples.Node(node):G6}, ")
                    + "but it must never rise";
            }
        }

        return null;
    }

    public override double Leverage(double width) => 1;

    public override double Tolerance(in ChebyshevSamples samples, double width) =>
        Roundings * Noise(samples.Magnitude) + samples.NodeNoise;

    public override double[] HazardPolynomial(in ChebyshevSamples samples, double width)
    {
        double[] gain = samples.Powers(negligible: Noise(samples.Magnitude) / 2), hazard = new double[gain.Length - 1];
        for (int power = 0; power < hazard.Length; power++)
        {
            hazard[power] = (power + 1) * gain[power + 1] * 2 / width;
        }

        return hazard;
    }

    public override double MeanHazard(in ChebyshevSamples samples, double width) =>
        (samples.Greatest - samples.Least) / (samples.Node(ChebyshevSamples.Count - 1) - samples.Node(0));

    // Under a power law, each quartering of the distance, from 1/2 to 1/8 to 1/32, scales the gain by the same factor.
    public override (double Strength, double Exponent) PowerLaw(double anchor, double far)
    {
        double middle = At(double.Lerp(anchor, far, 1.0 / 8));
        double outer = Math.Abs(At(double.Lerp(anchor, far, 0.5)) - middle);
        double inner = Math.Abs(At(double.Lerp(anchor, far, 1.0 / 32)) - middle);
        double exponent = Math.Log(outer / inner, 4);
        return Math.Abs(exponent) < PoleRounding * (1 + anchor / Math.Abs(far - anchor))
            ? (outer / Math.Log(4), 0)
            : (outer * exponent * Math.Pow(8, exponent) / NearZero.ExpM1(exponent * Math.Log(4)), exponent);
    }

    public override double Mismatch(PowerPiece piece, double age)
    {
        double middle = (piece.Start + piece.End) / 2;
        return Math.Abs(piece.Gain(age) - piece.Gain(middle) - (At(age) - At(middle))) - Roundings * Noise(At(age));
    }

    static double Noise(double cumulativeHazard) => ChebyshevSamples.Rounding * (1 + cumulativeHazard);
}
