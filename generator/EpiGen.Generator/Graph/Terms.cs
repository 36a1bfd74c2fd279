namespace EpiGen.Generator.Graph;

/// <summary>Walks expressions as they were written.</summary>
internal static class Terms
{
    /// <summary>A member's body, shares and times.</summary>
    public static IEnumerable<Term> Roots(this Member member) =>
        member.Channels.SelectMany(channel => new[] { channel.Share, channel.Times }).Prepend(member.Body)
            .OfType<Term>();

    /// <summary>Every node of a model's expressions, arguments first.</summary>
    public static List<Expr> Nodes(this ModelGraph model) =>
        Walks.Reachable(model.Members.SelectMany(Roots).Select(root => root.Value));

    /// <summary>The compartments whose ages count: a sojourn leaves them, or a history weights them.</summary>
    public static HashSet<Member> TimedCompartments(this ModelGraph model) =>
    [
        .. model.OfKind(MemberKind.Sojourn).SelectMany(wait => wait.Channels).Select(exit => exit.From!.Compartment),
        .. model.Nodes().Where(node => node.Op == Op.Weighted).Select(node => node[0].Member),
    ];

    /// <summary>The members that attributes name as shares or times.</summary>
    public static IEnumerable<ISymbol> NamedByFlows(this ModelGraph model)
    {
        HashSet<object?> names = [.. model.Members.SelectMany(member => member.Attributes)
            .SelectMany(attribute => new[] { attribute.Named("Share"), attribute.Named("At") })];
        return model.Symbols().Where(symbol => names.Contains(symbol.Name));
    }

    /// <summary>Where the expression of a member's body stands, or its name if the body is a block.</summary>
    public static Location LocationOf(this Member member, IOperation? body) =>
        (body?.Syntax as ArrowExpressionClauseSyntax)?.Expression.GetLocation() ?? member.Location;

    /// <summary>Every term under the roots, parts first. A helper that several calls share comes once.</summary>
    public static List<Term> Reachable(IEnumerable<Term> roots)
    {
        HashSet<IReadOnlyList<Term>> seen = [];
        return Walks.DepthFirst(roots, term => seen.Add(term.Parts), path => path[^1].Parts);
    }
}
