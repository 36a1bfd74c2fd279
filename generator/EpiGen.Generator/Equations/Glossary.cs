namespace EpiGen.Generator.Equations;

/// <summary>A term that has a line of its own.</summary>
internal sealed record Definition(Symbol Symbol, IReadOnlyList<Expr> Indices, Expr Value);

/// <summary>
/// Chooses the terms that go by a name: outputs, helpers, and whatever is long and would be written more than once.
/// So the equations grow in proportion to the model.
/// </summary>
internal sealed class Glossary
{
    // The most nodes that are written out in place: of an age weight, which stands inside integrals; of a repeated
    // term, which should fit a line; and of any term, so that writing it does not take quadratic time.
    const int LongestWeight = 3, LongestRepeat = 16, LongestTerm = 2000;

    readonly Dictionary<Expr, (Definition Definition, IReadOnlyList<Expr> Subscripts)> uses = [];
    readonly Dictionary<ISymbol, Definition> owners = new(SymbolEqualityComparer.Default);
    readonly ModelGraph model;
    readonly Notation notation;

    public Glossary(ModelGraph model, Notation notation)
    {
        (this.model, this.notation) = (model, notation);
        Outputs = [.. model.OfKind(MemberKind.Output)
            .Select(output => Name(output.Symbol, output.Indices, output.Body!.Value))];
        Term[] roots = [.. model.Members.SelectMany(Terms.Roots)];
        Terms.Reachable(roots).ForEach(NameHelper);
        NameLongTerms([.. roots.Select(root => root.Value)]);
    }

    public List<Definition> Outputs { get; }

    public (Definition Definition, IReadOnlyList<Expr> Subscripts)? Find(Expr value) =>
        uses.TryGetValue(value, out var use) ? use : null;

    static bool IsSimple(Expr value) => value.Op is Op.Number or Op.Index or Op.Count or Op.Position or Op.Clock
        or Op.Age or Op.Model or Op.Parameter or Op.Element or Op.Compartment or Op.Tuple or Op.Lambda or Op.Hints;

    // A property, or a method that is given indices and the age as they are, reads as a symbol with subscripts.
    void NameHelper(Term use)
    {
        if (use.Operation is not (IPropertyReferenceOperation or IInvocationOperation)
            || use.Parts is not [.., { Owner: { } helper } root] || root.Value != use.Value
            || helper is IMethodSymbol { MethodKind: not MethodKind.Ordinary }
            || model.MemberOf(helper)?.IsTransfer == true)
        {
            return;
        }

        Expr[] given = [.. use.Parts.Take(use.Parts.Count - 1).Select(part => part.Value)];
        if (given.All(value => value.Op is Op.Model or Op.Index or Op.Age) && given.Distinct().Count() == given.Length)
        {
            Name(helper, [.. given.Where(value => value.Op == Op.Index)], use.Value);
        }
    }

    Definition Name(ISymbol owner, IReadOnlyList<Expr> indices, Expr value)
    {
        if (!owners.TryGetValue(owner, out Definition? definition))
        {
            bool isOwn = model.Declares(owner) && model.Override(owner).Is(owner)
                && owner.ContainingType.GetMembers(owner.Name).Length == 1;
            owners[owner] = definition = new(isOwn ? notation[owner.Name] : notation.Fresh(owner.Name), indices, value);
        }

        if (!IsSimple(value) && !uses.ContainsKey(value))
        {
            uses[value] = (definition, indices);
        }

        return definition;
    }

    void NameLongTerms(Expr[] roots)
    {
        List<Expr> nodes = Walks.Reachable(roots, node => node.Op != Op.Hints);
        HashSet<Expr> repeated = [.. Walks.Shared(roots), .. roots];
        repeated.UnionWith(nodes.Where(node => node.Op == Op.Delayed).Select(delay => delay[0]));
        HashSet<Expr> weights = [.. nodes.Where(node => node.Op == Op.Weighted).Select(history => history[1])];
        ILookup<Expr, Member> bodies =
            model.Members.Where(member => member.IsNumericTransfer).ToLookup(member => member.Body!.Value);
        nodes.Fold<int>((node, lengths) =>
        {
            // An integral or a flow is long, so that it is never written inside another.
            int length = node.Op is Op.Weighted or Op.Delayed or Op.FlowOf ? LongestRepeat + 1
                : node.Op is Op.Element or Op.Compartment or Op.Hints ? 1
                : 1 + lengths.Sum();
            bool isVariableCode = node.Tag is Code { Method: not null } && (!node.IsConstant || node.Free != 0);
            bool isWeight = weights.Contains(node) && length > LongestWeight;
            if (!uses.ContainsKey(node) && !IsSimple(node)
                && (isVariableCode || isWeight || length > (repeated.Contains(node) ? LongestRepeat : LongestTerm)))
            {
                Expr[] indices = model.Factory.IndicesIn(node.Free);
                Symbol symbol = bodies[node].FirstOrDefault() is { } member
                    ? notation[member.Name]
                    : notation.Fresh(node.Name is { Length: > 0 } name ? name : isWeight ? "w" : "x");
                uses[node] = (new(symbol, indices, node), indices);
            }

            return uses.ContainsKey(node) ? 1 : length;
        });
    }
}
