using System.Runtime.Intrinsics;

namespace EpiGen.Numerics;

/// <summary>The 8-point Gauss–Legendre rule on [0, 1], exact to degree 15.</summary>
internal static class Gauss
{
    public static readonly Lanes Nodes = Vector512.Create(
        0.019855071751231884, 0.10166676129318664, 0.2372337950418355, 0.4082826787521751,
        0.591717321247825, 0.7627662049581645, 0.8983332387068134, 0.9801449282487681);

    public static readonly Lanes Weights = Vector512.Create(
        0.05061426814518813, 0.11119051722668724, 0.15685332293894363, 0.181341891689181,
        0.181341891689181, 0.15685332293894363, 0.11119051722668724, 0.05061426814518813);
}
