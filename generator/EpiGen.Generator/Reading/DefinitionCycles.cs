namespace EpiGen.Generator.Reading;

/// <summary>Refuses circles among values that run as plain C#, with which set-up would never end.</summary>
internal sealed class DefinitionCycles(Bodies bodies)
{
    readonly HashSet<ISymbol> done = new(SymbolEqualityComparer.Default);
    readonly List<ISymbol> path = [];

    public void Check(Member member)
    {
        path.Clear();
        Visit(member.Symbol);
    }

    void Visit(ISymbol symbol)
    {
        if (!done.Add(symbol) || bodies.Of(symbol) is not { } body)
        {
            return;
        }

        path.Add(symbol);
        foreach (IOperation use in body.DescendantsAndSelf())
        {
            ISymbol? used = use switch
            {
                { Parent: INameOfOperation } => null,
                IPropertyReferenceOperation { Instance: null or IInstanceReferenceOperation } read => read.Property,
                IInvocationOperation { Instance: null or IInstanceReferenceOperation } call => call.TargetMethod,
                _ => null,
            };
            int first = path.FindIndex(used.Is);

            // A circle of methods alone may be a recursion that ends.
            if (first >= 0 && path.Skip(first).Any(step => step is IPropertySymbol { IsIndexer: false }))
            {
                throw Refusal.Circular(use.Syntax.GetLocation(), path.Skip(first).Append(used!).Select(s => s.Name));
            }

            if (used is not null)
            {
                Visit(used);
            }
        }

        path.RemoveAt(path.Count - 1);
    }
}
