using System.Numerics;
using EpiGen.Numerics;

namespace EpiGen.Transforms;

/// <summary>The density of a gamma wait, with transform (1 + s/r)^−k, or its survival, with (1 − that)/s.</summary>
internal sealed class GammaKernel : Kernel
{
    // Above this shape the wait has so little spread that its transform ripples like that of a fixed one.
    const double SharpShape = 12;

    readonly double shape;
    readonly double rate;
    readonly bool isSurvival;

    public GammaKernel(double mean, double shape, bool isSurvival)
    {
        (this.shape, rate, this.isSurvival) = (shape, shape / mean, isSurvival);

        // Short of the singularity at −r, by enough that the transform does not overflow.
        Limit = -rate * (1 - Math.Max(1e-12, Math.Exp(-200 / shape)));
        (Scale, LastSharpAge) = (mean, shape > SharpShape ? mean : 0);
    }

    public override Complex At(Complex s)
    {
        (double x, double y) = (s.Real / rate, s.Imaginary / rate);
        double logSize = x < -0.5 ? Math.Log(double.Hypot(1 + x, y)) : NearZero.Log1P(x * (2 + x) + y * y) / 2;
        (double sine, double cosine) = Math.SinCos(-shape * Math.Atan2(y, 1 + x) / 2);
        Complex turnLessOne = new(-2 * sine * sine, 2 * sine * cosine);
        if (!isSurvival)
        {
            return Math.Exp(-shape * logSize) * (1 + turnLessOne);
        }

        double sizeLessOne = NearZero.ExpM1(-shape * logSize);
        return s == 0 ? Scale : -(sizeLessOne + (1 + sizeLessOne) * turnLessOne) / s;
    }

    public override double Bound(double real, double frequency)
    {
        double density = Math.Pow(double.Hypot(1 + real / rate, frequency / rate), -shape);
        return isSurvival ? Math.Min(At(real), (1 + density) / double.Hypot(Math.Max(real, 0), frequency)) : density;
    }
}
