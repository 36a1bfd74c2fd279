namespace EpiGen.Sojourns;

/// <summary>A waiting time made from a function, as pieces of its hazard. Each is a family of its own.</summary>
internal sealed class TableFamily(
    string origin, HazardPiece[] pieces, Atom[] atoms, double[] corners, double end, double scale)
    : Family(origin)
{
    // The relative error of the moments, and of the sum of the atoms: a little above that of the pieces.
    const double Accuracy = 1e-12;

    // Any age past the true reach will do, so a few halvings are enough.
    const int ReachHalvings = 8;

    // A smaller share of a moment is lost in its sum; and a tail's power this close to divergence is taken to diverge.
    const double Lost = 1e-16, PowerRounding = 1e-9;

    readonly HazardPiece[] pieces = pieces;
    readonly Atom[] atoms = atoms;
    readonly double[] starts = Array.ConvertAll(pieces, piece => piece.Start);

    // Worked out when first asked for. Threads that race to do so find the same value.
    double mean = double.NaN;

    public override int AtomCount => atoms.Length;

    public override bool HasDensity { get; } = atoms.Sum(atom => atom.Mass) < 1 - Accuracy;

    public override double NeverLeaving =>
        double.IsInfinity(end) && pieces[^1] is PowerPiece { Strength: 0 } tail ? Math.Exp(-tail.Before) : 0;

    public override double Mean(in FamilyValues values) => double.IsNaN(mean) ? mean = Moment(0, 0) : mean;

    public override double StandardDeviation(in FamilyValues values) =>
        double.IsInfinity(Mean(values)) ? mean : Math.Sqrt(2 * Moment(1, mean));

    public override double Survival(in FamilyValues values, double age) => Math.Exp(-CumulativeHazard(age));

    public override double Cumulative(in FamilyValues values, double age) => -NearZero.ExpM1(-CumulativeHazard(age));

    public override double Density(in FamilyValues values, double age) => age < end ? PieceAt(age).Density(age) : 0;

    public override Lanes Density(in FamilyValues values, Lanes ages) =>
        ages[0] < end && PieceAt(ages[0]) is PolynomialPiece piece && piece.Covers(ages)
            ? piece.Density(ages)
            : base.Density(values, ages);

    public override double Reach(in FamilyValues values, double survival)
    {
        double level = -Math.Log(survival), low = 0, high = scale;
        while (high < end && CumulativeHazard(high) <= level)
        {
            (low, high) = (high, 2 * high);
        }

        Bisection reach = new(low, high, width: 0);
        for (int halving = 0; halving < ReachHalvings; halving++)
        {
            reach.Narrow(CumulativeHazard(reach.Middle) <= level);
        }

        return Math.Min(reach.Outside, end);
    }

    public override double End(in FamilyValues values) => end;

    public override double Scale(in FamilyValues values) => scale;

    public override Atom AtomAt(in FamilyValues values, int index) => atoms[index];

    public override void AddEdges(in FamilyValues values, List<double> edges) => edges.AddRange(corners.AsSpan());

    public override void AddSeams(List<double> seams) => seams.AddRange(starts.AsSpan(Math.Min(1, starts.Length)));

    public override string Format(in FamilyValues values) => Text.Of($"{Name} function (mean {Mean(values):G6})");

    public override bool Equals(object? obj) =>
        obj is TableFamily other && pieces.SequenceEqual(other.pieces) && atoms.SequenceEqual(other.atoms);

    public override int GetHashCode() => HashCode.Combine(pieces.Length, atoms.Length, end);

    HazardPiece PieceAt(double age)
    {
        int found = starts.AsSpan().BinarySearch(age);
        return pieces[found >= 0 ? found : ~found - 1];
    }

    double CumulativeHazard(double age)
    {
        if (age >= end)
        {
            return double.PositiveInfinity;
        }

        HazardPiece piece = PieceAt(age);
        return piece.Before + piece.Gain(age);
    }

    // ∫ |age − centre|^order · (survival above the centre, 1 − survival below it). No term cancels another.
    double Moment(int order, double centre)
    {
        double sum = 0, size = Math.Pow(scale, order + 1);
        foreach (HazardPiece piece in pieces)
        {
            if (double.IsInfinity(piece.End))
            {
                return sum + TailMoment((PowerPiece)piece, order);
            }

            double split = Math.Clamp(centre, piece.Start, piece.End), tolerance = Lost * (sum + size);
            MomentIntegrand integrand = new(piece, order, centre);
            sum += Integrate(integrand, piece.Start, split, tolerance)
                + Integrate(integrand, split, piece.End, tolerance);
        }

        return sum;
    }

    // A tail of constant hazard starts where nobody is left, unless that hazard is 0.
    static double TailMoment(PowerPiece tail, int order) =>
        tail.Exponent == 1 && tail.Strength > 0 ? 0
        : tail.Strength < order + 1 + PowerRounding ? double.PositiveInfinity
        : Math.Exp(-tail.Before) * Math.Pow(tail.Start, order + 1) / (tail.Strength - order - 1);

    static double Integrate(MomentIntegrand integrand, double start, double stop, double tolerance)
    {
        double width = stop - start;
        if (width <= 0)
        {
            return 0;
        }

        var samples = ChebyshevSamples.Inside(integrand, start, stop);
        return samples.Error > Accuracy * samples.Magnitude + tolerance / width && width > Accuracy * stop
            ? Integrate(integrand, start, start + width / 2, tolerance)
                + Integrate(integrand, start + width / 2, stop, tolerance)
            : width * samples.Average();
    }

    readonly struct MomentIntegrand(HazardPiece piece, int order, double centre) : IRealFunction
    {
        public double At(double x)
        {
            double cumulative = piece.Before + piece.Gain(x);
            return (order == 0 ? 1 : x - centre) * (x < centre ? NearZero.ExpM1(-cumulative) : Math.Exp(-cumulative));
        }
    }
}
