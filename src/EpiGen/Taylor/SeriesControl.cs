using static EpiGen.Taylor.TaylorTuning;

namespace EpiGen.Taylor;

internal static class SeriesControl
{
    public static int DegreeFor(double tolerance) =>
        2 * (int)Math.Round((LeastDegree - DegreesPerDigit * Math.Log10(tolerance)) / 2);
}
