namespace EpiGen.Sojourns;

/// <summary>
/// Tabulates a user's function from age 0 upward, in stretches that grow fourfold. Each stretch is cut at the
/// function's edges, and each part is halved until a polynomial or a power law fits it.
/// </summary>
internal sealed class TableBuilder
{
    // Past this cumulative hazard, survival is below 1e-300 and the function is no longer read.
    const double Exhausted = 691;

    // In typical ages: where the table of a heavy tail gives way to a power law.
    const double Horizon = 1e18;

    // A tail that falls as a lower power of age than this has all but stopped falling.
    const double FlattestTail = 1e-3;

    // Leaving is brisk where the cumulative hazard gains this much as the age doubles.
    const double Brisk = 0.3;

    // Halving ends at this share of the age, as the nodes of a narrower piece are only rounding apart.
    // Near age 0 it ends at a width just above underflow.
    const double Narrowest = 1e-12, NarrowestAtZero = 1e-280;

    // Once next to nobody is left, a bad value needs placing only to this share of its age.
    const double RoughPlace = 1.0 / 64;

    // The typical age is sought over every unit of time in use. A later one must be brisker by more than rounding.
    const double YoungestTypical = Math.E / (1L << 50), OldestTypical = 1e15, Brisker = 1.01, LeastActivity = 1e-12;

    // Halving cuts a smooth function's error by far more than this factor.
    const double LeastProgress = 16;

    // Each stretch is this many times the last. An end within the second factor is taken in, so no sliver is left.
    const double StretchGrowth = 4, NearEnd = 8;

    // Far more than any smooth function needs.
    const int MaxPieces = 20_000;

    readonly CurveSource source;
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
        end = maxAge;
        scale = TypicalAge();
    }

    double Survival => Math.Exp(-cumulative);

    public static Distribution Build(CurveSource source, double maxAge) => maxAge >= 0
        ? new(new TableBuilder(source, maxAge).Build())
        : throw new ModelException(Text.Of($"The maxAge of a waiting time is {maxAge}, but must be 0 or more."));

    TableFamily Build()
    {
        isDone = end == 0;
        AddJump();
        while (!isDone && reached < Math.Min(end, Horizon * scale))
        {
            AddStretch(Math.Max(StretchGrowth * reached, scale));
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
        for (double age = YoungestTypical; age < Math.Min(end, OldestTypical); age *= 2)
        {
            double activity = source.Activity(age);
            if (activity > Brisk)
            {
                return age;
            }

            (best, briskest) = activity > Brisker * briskest + LeastActivity ? (age, activity) : (best, briskest);
        }

        return best;
    }

    void AddStretch(double stop)
    {
        stop = end <= NearEnd * stop ? end : stop;
        if (double.IsPositiveInfinity(source.At(stop * (1 - Narrowest))))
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
        Bisection last = new(reached, high, width: 0);
        while (last.IsOpen)
        {
            last.Narrow(!double.IsPositiveInfinity(source.At(last.Middle)));
        }

        return EdgeFinder.Roundest(last.Inside, last.Outside, last.Outside);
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

        var samples = ChebyshevSamples.Inside(source.Fitted, reached, stop);
        string? fault = source.Fault(samples);
        bool isNarrowest = width < Narrowest * stop + NarrowestAtZero;
        double error = samples.Error * source.Leverage(width);
        if (fault is not null || !double.IsFinite(samples.Magnitude))
        {
            // The table may yet be finished before the bad value, so only the narrowest piece settles it.
            if (isNarrowest || (fault is null && Survival < PieceFit.Negligible && width < RoughPlace * stop))
            {
                StopAtBadValue(fault is null ? null : clearestFault ?? fault, samples);
                return;
            }

            clearestFault ??= fault;
            error = double.PositiveInfinity;
        }
        else if (new PieceFit(source, scale, reached, stop, cumulative)
            .Find(samples, singular, isNarrowest, isStalled: error > parentError / LeastProgress) is { } piece)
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

    void Add(HazardPiece piece)
    {
        if (pieces.Count == MaxPieces)
        {
            throw new ModelException(
                Text.Of($"The {source.Name} function is too rough to tabulate near age {reached:G6}: ")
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
        if (fault is not null || (double.IsNaN(samples.Magnitude) && Survival >= PieceFit.Negligible))
        {
            fault ??= Text.Of($"is NaN at age {reached:G6}");
            throw new ModelException(
                $"The {source.Name} function {fault}. Correct it, or end the wait earlier with maxAge.");
        }

        end = Survival >= PieceFit.Negligible ? reached : end;
        isDone = true;
    }

    // Past the horizon, survival goes on as a power of age, or stays if it has all but stopped falling.
    void AddTail()
    {
        double hazard = pieces[^1].Hazard(reached), power = hazard * reached;
        end = isDone ? end : double.PositiveInfinity;
        pieces.Add(isDone || power < FlattestTail
            ? PowerPiece.Constant(reached, end, cumulative, isDone ? Math.Max(hazard, cumulative / reached) : 0)
            : new(reached, end, cumulative, Anchor: 0, Unit: reached, power, Exponent: 0));
    }

    void AddEnd()
    {
        if (Survival > PieceFit.Negligible)
        {
            atoms.Add(new(end, Survival));
        }

        if (end > 0 && !edges.Contains(end))
        {
            edges.Add(end);
        }
    }
}
