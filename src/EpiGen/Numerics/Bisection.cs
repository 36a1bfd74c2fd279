namespace EpiGen.Numerics;

/// <summary>
/// Closes in on the edge between a point where something holds and one where it does not, in either order. The caller
/// tests each <see cref="Middle"/> itself, so that nothing is allocated.
/// </summary>
/// <param name="inside">Where it holds.</param>
/// <param name="outside">Where it does not.</param>
/// <param name="width">How close is close enough. With 0, the search ends at neighbouring numbers.</param>
internal struct Bisection(double inside, double outside, double width)
{
    public double Inside { get; private set; } = inside;

    public double Outside { get; private set; } = outside;

    public readonly double Middle => (Inside + Outside) / 2;

    public readonly bool IsOpen => Math.Abs(Outside - Inside) > width && Middle != Inside && Middle != Outside;

    public void Narrow(bool holdsAtMiddle) => (Inside, Outside) = holdsAtMiddle ? (Middle, Outside) : (Inside, Middle);
}
