namespace EpiGen.Sojourns;

/// <summary>Which ends of an interval are edges, where the function may be singular.</summary>
[Flags]
internal enum Ends
{
    Neither = 0,
    Start = 1,
    Stop = 2,
    Both = Start | Stop,
}

/// <summary>Seeks one polynomial or power law for an interval, at whose start the cumulative hazard is known.</summary>
internal sealed class PieceFit(CurveSource source, double scale, double start, double stop, double before)
{
    /// <summary>A share so small that a formula such as 1 − cdf has no digits left for it.</summary>
    public const double Negligible = 1e-14;

    // The largest error in survival that can be put down to rounding: that of single precision, with cancellation.
    const double LoudestNoise = 1e-5;

    // A polynomial that is off by this share of the function's variation says no more than a constant does.
    const double Shapeless = 1e-3;

    // An error in survival that stays clear of the negligible share is not worth a halving that has stalled.
    const double Harmless = Negligible / 10;

    // A fitted piece is probed at ages so far apart, as a share of the age, that a bell wider than a thousandth of its
    // age is seen. That is done within a factor of the typical age; elsewhere only its two ends are probed.
    const double ProbeStep = 0.004;
    const double ProbeReach = 1000;

    // The outer probes keep this share of the age from the ends, which is more than the error in the place of an edge.
    const double ProbeInset = 1e-9;

    // A probe must miss by this multiple of the piece's own error, so that noise alone never splits it.
    const double ProbeExcess = 1000;

    // Near age 0 the probes are spaced as they are at this share of the piece's end, so that they get anywhere.
    const double YoungestProbe = 1.0 / 16;

    // A power law may miss by this many roundings of its own value.
    const double PowerLawRoundings = 4;

    // Where a power law must meet the function, as shares of the way from its anchor: closing in on the singularity.
    static ReadOnlySpan<double> PowerLawChecks => [0.97, 0.7, 0.2, 0.05, 1e-3, 1e-6];

    /// <summary>The piece, or null where the interval has to be halved.</summary>
    public HazardPiece? Find(in ChebyshevSamples samples, Ends singular, bool isNarrowest, bool isStalled)
    {
        double width = stop - start, error = samples.Error, harm = error * source.Leverage(width) * Math.Exp(-before);
        bool fits = !(error > source.Tolerance(samples, width));
        if (!fits)
        {
            if (((singular.HasFlag(Ends.Start) ? PowerLaw(start, stop, isNarrowest) : null)
                ?? (singular.HasFlag(Ends.Stop) ? PowerLaw(stop, start, isNarrowest) : null)) is { } power)
            {
                return power;
            }

            // Halving does not help against the function's own rounding.
            bool isNoise = isStalled && harm < LoudestNoise && samples.IsNoise(source.Fitted);
            if (!isNarrowest && !isNoise && !(isStalled && harm < Harmless && singular == Ends.Neither))
            {
                return null;
            }
        }

        return Strays(samples) ? null
            : !fits && error > Shapeless * (samples.Greatest - samples.Least)
                ? PowerPiece.Constant(start, stop, before, source.MeanHazard(samples, width))
            : new PolynomialPiece(start, stop, before, source.HazardPolynomial(samples, width));
    }

    // Ages at which a fit is tested: between its nodes, where a narrow bell may lie, and in the margins outside them,
    // where a narrow wait may start its steep rise.
    IEnumerable<double> Probes()
    {
        double inset = ProbeInset * stop;
        if (stop - start < 4 * inset || Math.Exp(-before) < Negligible)
        {
            yield break;
        }

        double step = start < ProbeReach * scale && stop > scale / ProbeReach ? ProbeStep : double.PositiveInfinity;
        for (double age = start + inset; age < stop - inset; age += step * Math.Max(age, YoungestProbe * stop))
        {
            yield return age;
        }

        yield return stop - inset;
    }

    bool Strays(in ChebyshevSamples samples)
    {
        double[] powers = samples.Powers(negligible: 0);
        double width = stop - start, allowed = ProbeExcess * (samples.Error + source.Tolerance(samples, width));
        return Probes().Any(age =>
        {
            double t = 2 * (age - start) / width - 1, value = 0;
            for (int power = powers.Length - 1; power >= 0; power--)
            {
                value = value * t + powers[power];
            }

            return Math.Abs(source.At(age) - value) > allowed;
        });
    }

    PowerPiece? PowerLaw(double anchor, double far, bool isLastResort)
    {
        if (source.PowerLaw(anchor, far) is not ( > 0 and < double.MaxValue and double strength, double exponent))
        {
            return null;
        }

        PowerPiece piece = new(start, stop, before, anchor, stop - start, strength, exponent);
        foreach (double share in PowerLawChecks)
        {
            double age = double.Lerp(anchor, far, share);
            double noise = PowerLawRoundings * ChebyshevSamples.Rounding * age * piece.Hazard(age);
            if (!isLastResort && age != anchor && !(source.Mismatch(piece, age) <= noise + CurveSource.Imperceptible))
            {
                return null;
            }
        }

        return Probes().Any(age => source.Mismatch(piece, age)
            > ProbeExcess * ChebyshevSamples.Rounding * (1 + age * piece.Hazard(age))) ? null : piece;
    }
}
