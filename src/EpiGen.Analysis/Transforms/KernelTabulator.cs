using EpiGen.Numerics;

namespace EpiGen.Transforms;

/// <summary>Cuts a function of age into polynomial pieces, by halving until each fits.</summary>
internal sealed class KernelTabulator
{
    const double Tolerance = 1e-13;
    const int MaxPieces = 20_000;

    // So many halvings are spent on relative accuracy where the function is negligible: the far tail needs them.
    const int RelativeHalvings = 6;

    readonly List<KernelPiece> pieces = [];
    readonly DelegateFunction function;
    readonly Func<double, double>? massBefore;
    readonly double scale;
    readonly double mass;

    KernelTabulator(Func<double, double> function, Func<double, double>? massBefore, double scale)
    {
        (this.function, this.massBefore, this.scale) = (new(function), massBefore, scale);
        mass = scale * Math.Abs(function(scale));
    }

    /// <param name="function">The function.</param>
    /// <param name="extent">Where it lives.</param>
    /// <param name="cuts">Ages at which a piece must end.</param>
    /// <param name="massBefore">Its integral up to a tiny age, for a density that may be infinite at age 0.</param>
    public static KernelPiece[] Build(
        Func<double, double> function, KernelExtent extent, IEnumerable<double> cuts, Func<double, double>? massBefore)
    {
        List<double> bounds = [0, extent.End, .. cuts.Where(cut => cut > 0 && cut < extent.End)];
        for (double age = extent.Scale; 1.3 * age < extent.End; age *= 2)
        {
            bounds.Add(age);
        }

        KernelTabulator table = new(function, massBefore, extent.Scale);
        double[] sorted = [.. bounds.Distinct().Order()];
        for (int index = 1; index < sorted.Length; index++)
        {
            table.Add(sorted[index - 1], sorted[index], 0);
        }

        return [.. table.pieces];
    }

    void Add(double start, double end, int halvings)
    {
        var samples = ChebyshevSamples.Inside(function, start, end);
        double width = end - start, allowed = Tolerance * samples.Magnitude + 10 * samples.NodeNoise;
        if (!double.IsFinite(samples.Magnitude) || pieces.Count > MaxPieces)
        {
            throw new ComputationException(Text.Of($"A function of age cannot be tabulated near age {start:G4}: ")
                + "it is not finite there, or has too many jumps or waves. Give it a smoother form, or a last age.");
        }

        if (end < 1e-15 * scale)
        {
            pieces.Add(new(start, end, [start == 0 && massBefore is not null ? massBefore(end) / end : samples.Average()]));
        }
        else if (samples.Error <= allowed || width < 1e-14 * end || (halvings >= RelativeHalvings
            && (samples.Error * width < 1e-16 * mass || (start > 0 && IsNoise(samples)))))
        {
            pieces.Add(new(start, end, samples.Powers(Math.Max(samples.Error, 1e-15 * samples.Magnitude))));
        }
        else
        {
            Add(start, start + width / 2, halvings + 1);
            Add(start + width / 2, end, halvings + 1);
        }
    }

    bool IsNoise(in ChebyshevSamples samples) => samples.Error < 1e-5 * samples.Magnitude && samples.IsNoise(function);
}
