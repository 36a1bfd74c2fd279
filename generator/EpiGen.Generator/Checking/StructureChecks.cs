namespace EpiGen.Generator.Checking;

/// <summary>Warns of members that play no part. Those of a base class may serve another model.</summary>
internal static class StructureChecks
{
    public static void Run(ModelGraph model, Bodies bodies, Findings findings)
    {
        HashSet<Member?> touched =
            [.. model.Channels.SelectMany(channel => new[] { channel.From?.Compartment, channel.To?.Compartment })];

        // Callers may use a parameter through any other member that they can see.
        IEnumerable<ISymbol> users = model.Type.MembersWithBases()
            .Where(symbol =>
                symbol is IPropertySymbol or IFieldSymbol or IMethodSymbol { MethodKind: not MethodKind.PropertyGet })
            .Where(symbol => model.MemberOf(symbol) is { } member
                ? member.Kind != MemberKind.Parameter || IsDerived(member, bodies)
                : symbol.DeclaredAccessibility != Accessibility.Private || symbol.Name == ".ctor");
        ReachedCode reach = new(model, bodies, users.Concat(model.NamedByFlows()));
        foreach (Member member in model.Members.Where(member => member.Symbol.ContainingType.Is(model.Type)))
        {
            if (member.Kind == MemberKind.Parameter && reach.IsComplete && !reach.Contains(member))
            {
                findings.Report(Rules.UnusedParameter, member.Location, member.Name);
            }
            else if (member.Kind == MemberKind.Compartment && !touched.Contains(member))
            {
                findings.Report(Rules.UntouchedCompartment, member.Location, member.Name);
            }
        }
    }

    // A parameter that is computed from others is there to be shown or held to its bounds.
    static bool IsDerived(Member parameter, Bodies bodies) =>
        bodies.Find(parameter.Symbol) is (var body, _) && body.DescendantsAndSelf().Any(OperationFacts.IsThis);
}
