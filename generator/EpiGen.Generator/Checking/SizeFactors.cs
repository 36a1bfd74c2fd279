using System.Numerics;

namespace EpiGen.Generator.Checking;

/// <summary>Finds, in one pass, the elements of compartments that are factors of each term.</summary>
internal sealed class SizeFactors
{
    readonly Dictionary<End, BigInteger> bits = [];
    readonly Dictionary<Expr, BigInteger> factors;

    public SizeFactors(List<Expr> nodes) => factors = nodes.Fold<BigInteger>((node, x) => node.Op switch
    {
        Op.Compartment => BitOf(End.Of(node)),
        Op.Negate or Op.Divide or Op.Weighted => x[0],
        Op.Multiply => x[0] | x[1],
        Op.Add or Op.Subtract => x[0] & x[1],
        Op.Conditional => node[1].Number == 0 || node[2].Number == 0 ? x[1] | x[2] : x[1] & x[2],
        _ => 0,
    });

    public bool Has(Expr term, End element) => !(factors[term] & BitOf(element)).IsZero;

    BigInteger BitOf(End element) => bits.GetOrAdd(element, () => BigInteger.One << bits.Count);
}
