using System.Numerics;

namespace EpiGen.Generator.Checking;

/// <summary>Finds, in one pass, the elements of compartments that are factors of each term.</summary>
internal sealed class SizeFactors
{
    readonly Dictionary<End, BigInteger> bits = [];
    readonly Dictionary<Expr, BigInteger> factors = [];

    public SizeFactors(IEnumerable<Expr> nodes)
    {
        foreach (Expr node in nodes)
        {
            factors[node] = node.Op switch
            {
                Op.Compartment => BitOf(End.Of(node)),
                Op.Negate or Op.Divide or Op.Weighted => factors[node[0]],
                Op.Multiply => factors[node[0]] | factors[node[1]],
                Op.Add or Op.Subtract => factors[node[0]] & factors[node[1]],
                Op.Conditional when node[1].Number == 0 || node[2].Number == 0 => factors[node[1]] | factors[node[2]],
                Op.Conditional => factors[node[1]] & factors[node[2]],
                _ => 0,
            };
        }
    }

    public bool Has(Expr term, End element) => !(factors[term] & BitOf(element)).IsZero;

    BigInteger BitOf(End element) => bits.GetOrAdd(element, () => BigInteger.One << bits.Count);
}
