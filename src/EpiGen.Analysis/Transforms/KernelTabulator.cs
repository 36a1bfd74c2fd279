namespace EpiGen.Transforms;

/// <summary>Cuts a function of age into polynomial pieces, by halving until each fits.</summary>
internal sealed class KernelTabulator(
    Func<double, double> function, (Sojourn Wait, Func<double, double> Rivals)? exit, double scale)
{
    // The relative error of a piece: a little above rounding, of which the nodes' own counts so many times.
    const double Tolerance = 1e-13, NodeRoundings = 10;

    // Shares that rounding hides: of the whole mass, and of a piece's values. A formula's noise may reach the third.
    const double LostMass = 1e-16, LostTerm = 1e-15, LoudestNoise = 1e-5;

    // A doubling that comes within this factor of the end would leave a sliver.
    const double LeastLastRatio = 1.3;

    // Far more than any smooth function needs.
    const int MaxPieces = 20_000;

    // So many halvings are spent on relative accuracy where the function is negligible: the far tail needs them.
    const int RelativeHalvings = 6;

    // On a piece narrower than this share of its age, the rounding of the nodes alone would show in the mass.
    const double Narrow = 1e-4;

    // Halving ends where rounding takes over: at this share of the typical age, or this share of a piece's own age.
    // Toward an infinite density at age 0, it ends just above underflow.
    const double Youngest = 1e-15, Narrowest = 1e-14, Underflow = 1e-290;

    readonly List<KernelPiece> pieces = [];
    readonly DelegateFunction function = new(function);

    // The value of a narrow peak times its age is far more than its mass, which for an exit is at most 1.
    readonly double mass = Math.Min(scale * Math.Abs(function(scale)), exit is null ? double.PositiveInfinity : 1);

    /// <summary>Pieces end at the cuts. An exit is the density of a wait times the survival of its rivals.</summary>
    public static KernelPiece[] Build(Func<double, double> function, KernelExtent extent, IEnumerable<double> cuts,
        (Sojourn Wait, Func<double, double> Rivals)? exit)
    {
        double[] bounds =
        [
            0, extent.End, .. cuts.Where(cut => cut > 0 && cut < extent.End),
            .. Sequences.Geometric(extent.Scale, 2, extent.End).Where(age => LeastLastRatio * age < extent.End),
        ];
        KernelTabulator table = new(function, exit, extent.Scale);
        double[] sorted = [.. bounds.Distinct().Order()];
        sorted.Neighbours().ForEach(piece => table.Add(piece.First, piece.Second, 0));

        return [.. table.pieces];
    }

    void Add(double start, double end, int halvings)
    {
        var samples = ChebyshevSamples.Inside(function, start, end);
        double width = end - start, allowed = Tolerance * samples.Magnitude + NodeRoundings * samples.NodeNoise;
        if (!double.IsFinite(samples.Magnitude) || pieces.Count > MaxPieces)
        {
            throw new ComputationException(Text.Of($"A function of age cannot be tabulated near age {start:G4}: ")
                + "it is not finite there, or has too many jumps or waves. Give it a smoother form, or a last age.");
        }

        bool isYoung = end < Youngest * scale;
        if (isYoung && start == 0 && exit is var (wait, rivals))
        {
            // A density may be infinite at age 0. Its mass there is known once next to no rival comes earlier still.
            if (wait.Cumulative(end) * (rivals(0) - rivals(end)) < Tolerance || end < Underflow)
            {
                pieces.Add(new(0, end, [(wait.Cumulative(end) - wait.Cumulative(0)) * rivals(end) / end]));
            }
            else
            {
                Add(0, end / 2, halvings);
                Add(end / 2, end, halvings);
            }
        }
        else if (isYoung)
        {
            pieces.Add(new(start, end, [samples.Average()]));
        }
        else if (samples.Error <= allowed || width < Narrowest * end || (halvings >= RelativeHalvings
            && (samples.Error * width < LostMass * mass || (start > 0 && IsNoise(samples)))))
        {
            double factor = width < Narrow * end ? MassCorrection(start, end) : 1;
            double[] powers =
                samples.Powers(width < Narrow * end ? 0 : Math.Max(samples.Error, LostTerm * samples.Magnitude));
            pieces.Add(new(start, end, Array.ConvertAll(powers, power => factor * power)));
        }
        else
        {
            Add(start, start + width / 2, halvings + 1);
            Add(start + width / 2, end, halvings + 1);
        }
    }

    // The share of a wait that ends within a piece, over what its samples there make of that.
    double MassCorrection(double start, double end)
    {
        if (exit is not ({ AtomCount: 0 } wait, _))
        {
            return 1;
        }

        double exact = wait.Cumulative(end) < 0.5
            ? wait.Cumulative(end) - wait.Cumulative(start)
            : wait.Survival(start) - wait.Survival(end);
        var density = ChebyshevSamples.Inside(new DelegateFunction(wait.ContinuousDensity), start, end);
        double sampled = (end - start) * density.Average();
        return exact > 0 && double.IsNormal(sampled) ? exact / sampled : 1;
    }

    bool IsNoise(in ChebyshevSamples samples) =>
        samples.Error < LoudestNoise * samples.Magnitude && samples.IsNoise(function);
}
