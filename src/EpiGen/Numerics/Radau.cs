namespace EpiGen.Numerics;

/// <summary>
/// Polynomials on the 8 Radau IIA nodes of a step (Hairer and Wanner, Solving ODEs II, IV.5). Collocation there is
/// L-stable, of order 15 at the step's end and 8 inside it. θ runs from 0 to 1 over the step, and z = 2θ − 1.
/// </summary>
internal static class Radau
{
    public const int Middle = 3, Last = 7;

    /// <summary>The zeros of P₈(z) − P₇(z), as θ.</summary>
    public static readonly Lanes Nodes = Vector512.Create(
        0.022479386438712497, 0.11467905316090424, 0.26578982278458946, 0.45284637366944464,
        0.6473752828868303, 0.8197593082631076, 0.9437374394630779, 1);

    public static readonly Lanes InverseNodes = Lanes.One / Nodes;

    /// <summary>From values at the nodes to their integral from 0 to each node.</summary>
    public static readonly Block Integral = Block.Of((row, column) => IntegralOfBasis(column, Nodes[row]));

    /// <summary>The inverse of <see cref="Integral"/>.</summary>
    public static readonly Block Derivative = Inverse(Integral);

    /// <summary>From values at the nodes to coefficients of powers of z.</summary>
    static readonly Block ToPowers = Block.Of((power, basis) => Expand(basis, -0.5, 0.5)[power]);

    static readonly Block BasisByPower = Block.Of((basis, power) => ToPowers[basis][power]);
    static readonly Block BasisIntegralByPower = Block.Of((basis, power) => ToPowers[basis][power] / (2 * power + 2));
    static readonly Lanes IntegralOffset = Horner(in BasisIntegralByPower, -1);

    // The two highest Chebyshev coefficients, of the polynomial on the nodes and of the one through θ = 0 as well.
    static readonly Lanes Seventh = BasisByPower[7] / 64;
    static readonly Lanes Sixth = BasisByPower[6] / 32;
    static readonly Lanes AnchoredEighth = BasisByPower[7] * InverseNodes / 256;
    static readonly Lanes AnchoredSeventh = (BasisByPower[7] + BasisByPower[6]) * InverseNodes / 128;

    /// <summary>The weights that interpolate values at the nodes to θ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Basis(double theta) => Horner(in BasisByPower, 2 * theta - 1);

    /// <summary>The same for a function that is 0 at θ = 0, which gains a degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes AnchoredBasis(double theta) => Basis(theta) * (InverseNodes * theta);

    /// <summary>The weights that integrate values at the nodes from 0 to θ.</summary>
    public static Lanes IntegralBasis(double theta) =>
        IntegralOffset.AddProduct(Horner(in BasisIntegralByPower, 2 * theta - 1), 2 * theta - 1);

    /// <summary>The values at the nodes of the polynomial with these means of itself times each power of z.</summary>
    /// <remarks>The nodes' rule is exact for a product of two basis polynomials, so those are orthogonal.</remarks>
    public static Lanes WithMoments(Lanes moments) => BasisByPower.Times(in moments) / IntegralBasis(1);

    /// <summary>The coefficients of powers of z of the polynomial through values at the nodes.</summary>
    public static Lanes Powers(Lanes values)
    {
        // Taking out the level keeps rounding in proportion to the variation.
        double level = values[Middle];
        Lanes variation = values - level;
        return ToPowers.Times(in variation) + Vector512.CreateScalar(level);
    }

    /// <summary>The size of the last terms of the polynomial through these values: a bound on its error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Tail(Lanes values)
    {
        Lanes variation = values - values[Middle];
        return Blend(variation * Seventh, variation * Sixth);
    }

    /// <summary>The same for the changes since θ = 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AnchoredTail(Lanes changes) =>
        Blend(changes * AnchoredEighth, changes * AnchoredSeventh);

    /// <summary>The coefficients in x of the basis polynomial of a node, at θ = slope · x − shift.</summary>
    public static double[] Expand(int basis, double shift, double slope)
    {
        double[] coefficients = [1, 0, 0, 0, 0, 0, 0, 0];
        foreach (int node in Enumerable.Range(0, Block.Size).Where(node => node != basis))
        {
            for (int power = Last; power >= 0; power--)
            {
                double raised = power > 0 ? slope * coefficients[power - 1] : 0, apart = Nodes[basis] - Nodes[node];
                coefficients[power] = (raised - (shift + Nodes[node]) * coefficients[power]) / apart;
            }
        }

        return coefficients;
    }

    // The last coefficient alone can vanish by symmetry.
    const double SecondLastShare = 0.02;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static double Blend(Lanes last, Lanes secondLast)
    {
        Vector128<double> sizes = Vector128.Abs(Block.Sums(last, secondLast));
        return sizes[0] + SecondLastShare * sizes[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Horner(ref readonly Block byPower, double z)
    {
        Lanes square = Vector512.Create(z * z);
        Lanes even = byPower[2].AddProduct(byPower[4].AddProduct(byPower[6], square), square);
        Lanes odd = byPower[3].AddProduct(byPower[5].AddProduct(byPower[7], square), square);
        return byPower[0].AddProduct(even, square).AddProduct(byPower[1].AddProduct(odd, square), z);
    }

    static Block Inverse(Block matrix)
    {
        _ = matrix.Invert();
        return matrix;
    }

    static double IntegralOfBasis(int basis, double end)
    {
        Lanes product = Gauss.Weights * end;
        for (int node = 0; node <= Last; node++)
        {
            product *= node == basis ? Lanes.One : (Gauss.Nodes * end - Nodes[node]) / (Nodes[basis] - Nodes[node]);
        }

        return Vector512.Sum(product);
    }
}
