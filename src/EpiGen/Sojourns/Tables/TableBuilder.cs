using EpiGen.Numerics;

namespace EpiGen.Sojourns;

/// <summary>
/// Tabulates a user's function from age 0 upward, in stretches that grow fourfold. Each stretch is cut at the
/// function's edges, and each part is halved until a polynomial or a power law fits it.
/// </summary>
internal sealed class TableBuilder
{
    // Past this cumulative hazard, survival is below 1e-300 and the function is no longer read.
    const double Exhausted = 691;

    // A share so small that a formula such as 1 − cdf has no digits left for it.
    const double Negligible = 1e-14;

    // In typical ages: where the table of a heavy tail gives way to a power law.
    const double Horizon = 1e18;

    const int MaxPieces = 20_000;

    // A fitted piece is probed at ages so far apart, as a share of the age, that a bell wider than a thousandth of its
    // age is seen. That is done within a factor of the typical age; elsewhere only its two ends are probed.
    const double ProbeStep = 0.004;
    const double ProbeReach = 1000;

    // The outer probes keep this share of the age from the ends, which is more than the error in the place of an edge.
    const double ProbeInset = 1e-9;

    // A probe must miss by this multiple of the piece's own error, so that noise alone never splits it.
    const double ProbeExcess = 1000;

    readonly CurveSource source;
    readonly FittedCurve curve;
    readonly EdgeFinder finder = new();
    readonly List<HazardPiece> pieces = [];
    readonly List<Atom> atoms = [];
    readonly List<double> edges = [];
    readonly double scale;
    double end;

    // How far the table has come, and the cumulative hazard there.
    double reached;
    double cumulative;
    bool isDone;

    // The first fault seen, on the widest piece: its value is far from rounding.
    string? clearestFault;

    TableBuilder(CurveSource source, double maxAge)
    {
        this.source = source;
        curve = new(source);
        end = maxAge;
        scale = TypicalAge();
    }

    double Survival => Math.Exp(-cumulative);

    public static TableFamily Build(CurveSource source, double maxAge) => maxAge >= 0
        ? new TableBuilder(source, maxAge).Build()
        : throw new ModelException(Text.Of($"The maxAge of a waiting time is {maxAge}, but must be 0 or more."));

    TableFamily Build()
    {
        isDone = end == 0;
        AddJump();
        while (!isDone && reached < Math.Min(end, Horizon * scale))
        {
            AddStretch(Math.Max(4 * reached, scale));
        }

        if (reached < end)
        {
            AddTail();
        }
        else
        {
            AddEnd();
        }

        return new(source.Name, [.. pieces], [.. atoms], [.. edges], end, Math.Min(scale, end));
    }

    // The first age at which leaving is brisk, or else the briskest. The ages tried are not round, as edges are.
    double TypicalAge()
    {
        double best = Math.Min(Math.E, end), briskest = 0;
        for (double age = Math.ScaleB(Math.E, -50); age < Math.Min(end, 1e15); age *= 2)
        {
            double activity = source.Activity(age);
            if (activity > 0.3)
            {
                return age;
            }

            (best, briskest) = activity > 1.01 * briskest + 1e-12 ? (age, activity) : (best, briskest);
        }

        return best;
    }

    void AddStretch(double stop)
    {
        stop = end <= 8 * stop ? end : stop;
        if (double.IsPositiveInfinity(source.At(stop * (1 - 1e-12))))
        {
            stop = FirstAgeWithNobody(stop);
            end = source.Given.At(stop) is > 0 and < 1 ? end : stop;
        }

        // Where edges are too many to find, as in a noisy tail, the halving has to manage without them.
        List<double> cuts = [];
        _ = finder.TryFind(source.Given, reached, stop, scale, cuts);
        foreach (double cut in cuts)
        {
            AddPieces(cut, Ends.Both, double.PositiveInfinity);
            if (!isDone)
            {
                edges.Add(cut);
                AddJump();
            }
        }

        AddPieces(stop, Ends.Both, double.PositiveInfinity);
    }

    double FirstAgeWithNobody(double high)
    {
        double low = reached;
        for (double middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2)
        {
            (low, high) = double.IsPositiveInfinity(source.At(middle)) ? (low, middle) : (middle, high);
        }

        return EdgeFinder.Roundest(low, high, high);
    }

    void AddJump()
    {
        if (!isDone && source.Jump(reached) is > 0 and double jump)
        {
            if (double.IsInfinity(jump))
            {
                (end, isDone) = (reached, true);
                return;
            }

            atoms.Add(new(reached, -Survival * NearZero.ExpM1(-jump)));
            cumulative += jump;
        }
    }

    void AddPieces(double stop, Ends singular, double parentError)
    {
        double width = stop - reached;
        if (isDone || width <= 0)
        {
            return;
        }

        var samples = ChebyshevSamples.Inside(curve, reached, stop);
        string? fault = source.Fault(samples);
        bool isNarrowest = width < 1e-12 * stop + 1e-280;
        double error = samples.Error * source.Leverage(width);
        if (fault is not null || !double.IsFinite(samples.Magnitude))
        {
            // The table may yet be finished before the bad value, so only the narrowest piece settles it.
            if (isNarrowest || (fault is null && Survival < Negligible && width < stop / 64))
            {
                StopAtBadValue(fault is null ? null : clearestFault ?? fault, samples);
                return;
            }

            clearestFault ??= fault;
            error = double.PositiveInfinity;
        }
        else if (Fit(samples, stop, singular, isNarrowest, isStalled: error > parentError / 16) is { } piece)
        {
            Add(piece);
            return;
        }

        double start = reached;
        AddPieces(start + width / 2, singular & Ends.Start, error);
        AddPieces(stop, singular & Ends.Stop, error);
        if (fault is not null && !isDone)
        {
            StopAtBadValue(fault, samples);
        }
    }

    HazardPiece? Fit(in ChebyshevSamples samples, double stop, Ends singular, bool isNarrowest, bool isStalled)
    {
        double width = stop - reached, error = samples.Error, harm = error * source.Leverage(width) * Survival;
        bool fits = !(error > source.Tolerance(samples, width));
        if (!fits)
        {
            if ((PowerLaw(reached, stop, singular.HasFlag(Ends.Start), isNarrowest)
                ?? PowerLaw(stop, reached, singular.HasFlag(Ends.Stop), isNarrowest)) is { } power)
            {
                return power;
            }

            // Halving does not help against the function's own rounding.
            bool isNoise = isStalled && harm < 1e-5 && samples.IsNoise(curve);
            if (!isNarrowest && !isNoise && !(isStalled && harm < Negligible / 10 && singular == Ends.Neither))
            {
                return null;
            }
        }

        return Strays(samples, stop) ? null
            : !fits && error > 1e-3 * (samples.Greatest - samples.Least)
                ? PowerPiece.Constant(reached, stop, cumulative, source.MeanHazard(samples, width))
            : new PolynomialPiece(reached, stop, cumulative, source.HazardPolynomial(samples, width));
    }

    // Ages at which a fit is tested: between its nodes, where a narrow bell may lie, and in the margins outside them,
    // where a narrow wait may start its steep rise.
    IEnumerable<double> Probes(double stop)
    {
        double inset = ProbeInset * stop;
        if (stop - reached < 4 * inset || Survival < Negligible)
        {
            yield break;
        }

        double step = reached < ProbeReach * scale && stop > scale / ProbeReach ? ProbeStep : double.PositiveInfinity;
        for (double age = reached + inset; age < stop - inset; age += step * Math.Max(age, stop / 16))
        {
            yield return age;
        }

        yield return stop - inset;
    }

    bool Strays(in ChebyshevSamples samples, double stop)
    {
        double[] powers = samples.Powers(negligible: 0);
        double width = stop - reached, allowed = ProbeExcess * (samples.Error + source.Tolerance(samples, width));
        return Probes(stop).Any(age =>
        {
            double t = 2 * (age - reached) / width - 1, value = 0;
            for (int power = powers.Length - 1; power >= 0; power--)
            {
                value = value * t + powers[power];
            }

            return Math.Abs(source.At(age) - value) > allowed;
        });
    }

    PowerPiece? PowerLaw(double anchor, double far, bool isCandidate, bool isLastResort)
    {
        if (!isCandidate
            || source.PowerLaw(anchor, far) is not ( > 0 and < double.MaxValue and double strength, double exponent))
        {
            return null;
        }

        PowerPiece piece =
            new(reached, Math.Max(anchor, far), cumulative, anchor, Math.Abs(far - anchor), strength, exponent);
        foreach (double share in (ReadOnlySpan<double>)[0.97, 0.7, 0.2, 0.05, 1e-3, 1e-6])
        {
            double age = double.Lerp(anchor, far, share);
            double rounding = 4 * ChebyshevSamples.Rounding * age * piece.Hazard(age);
            if (!isLastResort && age != anchor && !(source.Mismatch(piece, age) <= rounding + 1e-18))
            {
                return null;
            }
        }

        return Probes(piece.End).Any(age => source.Mismatch(piece, age)
            > ProbeExcess * ChebyshevSamples.Rounding * (1 + age * piece.Hazard(age))) ? null : piece;
    }

    void Add(HazardPiece piece)
    {
        if (pieces.Count == MaxPieces)
        {
            throw new ModelException(Text.Of($"The {source.Name} function is too rough to tabulate near age {reached:G6}: ")
                + "it is noisy, or has thousands of jumps, kinks or waves. Give it a smoother form, or a maxAge.");
        }

        // A hazard that cannot be integrated from its start takes everybody at once.
        if (double.IsInfinity(piece.Gain(piece.Start)))
        {
            (end, isDone) = (reached, true);
            return;
        }

        pieces.Add(piece);
        reached = piece.End;
        cumulative += piece.Gain(piece.End);
        isDone = cumulative > Exhausted;
        end = isDone && piece is PowerPiece power && power.Anchor == reached ? reached : end;
    }

    void StopAtBadValue(string? fault, in ChebyshevSamples samples)
    {
        if (fault is not null || (double.IsNaN(samples.Magnitude) && Survival >= Negligible))
        {
            fault ??= Text.Of($"is NaN at age {reached:G6}");
            throw new ModelException(
                $"The {source.Name} function {fault}. Correct it, or end the wait earlier with maxAge.");
        }

        end = Survival >= Negligible ? reached : end;
        isDone = true;
    }

    // Past the horizon, survival goes on as a power of age, or stays if it has all but stopped falling.
    void AddTail()
    {
        double hazard = pieces[^1].Hazard(reached), power = hazard * reached;
        end = isDone ? end : double.PositiveInfinity;
        pieces.Add(isDone || power < 1e-3
            ? PowerPiece.Constant(reached, end, cumulative, isDone ? Math.Max(hazard, cumulative / reached) : 0)
            : new(reached, end, cumulative, Anchor: 0, Unit: reached, power, Exponent: 0));
    }

    void AddEnd()
    {
        if (Survival > Negligible)
        {
            atoms.Add(new(end, Survival));
        }

        if (end > 0 && !edges.Contains(end))
        {
            edges.Add(end);
        }
    }

    /// <summary>Which ends of an interval are edges, where the function may be singular.</summary>
    [Flags]
    enum Ends
    {
        Neither = 0,
        Start = 1,
        Stop = 2,
        Both = Start | Stop,
    }
}
