namespace EpiGen.Invasion;

/// <summary>The exponential growth rate of a rare infection: the rightmost real root of its own equations.</summary>
internal static class Growth
{
    // Without memory, all eigenvalues of a smaller block are quicker than a bisection.
    const int BisectionSize = 20;

    // The bisection ends near rounding: at this share of the root, or for a root at 0 this share of the pace.
    const double Tolerance = 1e-13, ZeroTolerance = 1e-17;

    // So many of the rightmost roots are searched for a real one; and none is sought beyond this many paces.
    const int WantedRoots = 4;
    // The bracket widens by the second, which crosses that range in a few dozen tries.
    const double Farthest = 1e20, Widening = 4;

    /// <summary>Null if there is none, as when a heavy tail makes it fade more slowly than any exponential.</summary>
    public static double? Rate(CharacteristicMatrix infection, CancellationToken cancellation)
    {
        (double? Root, double Limit)[] blocks =
            [.. infection.Blocks().Select(block => (OfBlock(block, cancellation), block.Limit))];
        double? rightmost = blocks.Max(block => block.Root);
        return blocks.Any(block => block.Root is null && block.Limit > rightmost) ? null : rightmost;
    }

    // Right of that root, and only there, the matrix of cooperative equations has an inverse with nothing negative.
    static double? OfBlock(CharacteristicMatrix block, CancellationToken cancellation)
    {
        if (!block.IsCooperative || !block.IsFinite || (!block.HasMemory && block.Size < BisectionSize))
        {
            return Spectrum.Of([block], WantedRoots, cancellation).Rightmost.Where(root => root.Imaginary == 0)
                .Max(root => (double?)root.Real);
        }

        bool fades = IsRight(0);
        double near = 0, far = Math.Max(fades ? -block.Pace : block.Pace, block.Limit);
        while (IsRight(far) == fades)
        {
            if (far == block.Limit || Math.Abs(far) > Farthest * block.Pace)
            {
                return null;
            }

            (near, far) = (far, Math.Max(Widening * far, block.Limit));
        }

        Bisection root = new(near, far, width: 0);
        while (Math.Abs(root.Outside - root.Inside) > Tolerance * Math.Abs(root.Outside) + ZeroTolerance * block.Pace)
        {
            root.Narrow(IsRight(root.Middle) == fades);
        }

        return root.Middle;

        bool IsRight(double lambda)
        {
            cancellation.ThrowIfCancellationRequested();
            return CharacteristicMatrix.IsDamped(block.At(lambda));
        }
    }
}
