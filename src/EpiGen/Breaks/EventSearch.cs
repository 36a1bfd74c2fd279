namespace EpiGen.Breaks;

/// <summary>How a step is searched for the θ at which something ceases to hold.</summary>
internal static class EventSearch
{
    /// <summary>A polynomial of degree 8 seldom turns twice between this many samples.</summary>
    public const int Samples = 32;

    /// <summary>A bracket is narrowed to this share of itself, which is about the rounding of θ.</summary>
    const double Narrowest = 1.5 / (1L << 50);

    public static Bisection Between(double from, double to) => new(from, to, Narrowest * (to - from));
}
